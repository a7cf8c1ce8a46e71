"""Checking what a file declares against how its signals behave."""

import numpy as np

from bbci_online.dsp.filters import level
from bbci_online.eeg.channels import Channel


def type_by_behaviour(channels: list[Channel], samples: np.ndarray) -> list[Channel]:
    """Retypes supposed EEG that never changes as flat, and that only counts up as misc."""
    checked = []
    for index, channel in enumerate(channels):
        kind = channel.type
        if kind == "eeg" and len(samples) > 100:
            changes = np.diff(level(samples[:, [index]])[:, 0])
            kind = "flat" if not changes.any() else "misc" if np.mean(changes > 0) > 0.95 else kind
        checked.append(Channel(channel.name, kind))
    return checked


def correct_unit(channels: list[Channel], samples: np.ndarray, in_volts: np.ndarray, name: str) -> list[str]:
    """Rescales, in place, EEG that is a million times off. Returns the warning, if any."""
    eeg = [index for index, channel in enumerate(channels) if channel.type == "eeg"]
    if not eeg or len(samples) < 2:
        return []
    typical_change = np.median(np.abs(np.diff(level(samples[:20_000, eeg]), axis=0)).mean(axis=0))
    if 0 < typical_change < 1e-3:
        samples[:, in_volts] *= 1e6
        return [f"{name}: the values are far too small for the declared unit, and were taken as volts."]
    if typical_change > 1e5:
        samples[:, in_volts] /= 1e6
        return [f"{name}: the values are far too large for volts, and were taken as microvolts."]
    return []
