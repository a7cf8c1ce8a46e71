"""Holding what a source declares against how it behaves. All go by the changes between samples, (samples, channels)."""

from collections.abc import Sequence

import numpy as np

from bbci_online.eeg.channels import Channel

_LEAST_SAMPLES = 100


def type_by_behaviour(channels: Sequence[Channel], changes: np.ndarray) -> tuple[Channel, ...]:
    """Supposed EEG that never changes is flat; if it only counts up, or jumps between codes, it is misc."""
    checked = []
    for channel, column in zip(channels, changes.T, strict=True):
        kind, moves = channel.type, column[np.isfinite(column) & (column != 0)]
        if kind == "eeg" and len(column) > _LEAST_SAMPLES:
            if not len(moves):
                kind = "flat"
            elif np.mean(moves > 0) > 0.95 or (len(moves) < 0.05 * len(column) and (moves == moves.round()).all()):
                kind = "misc"
        checked.append(Channel(channel.name, kind))
    return tuple(checked)


def _sizes(changes: np.ndarray) -> np.ndarray:
    """The mean absolute change of each channel that has any."""
    sizes = np.abs(np.where(np.abs(changes) < 1e38, changes, 0)).sum(axis=0) / max(1, len(changes))
    return sizes[sizes > 0]


def unit_correction(changes: np.ndarray) -> tuple[float, str | None]:
    """The factor for supposed microvolts that are a million times off, and the warning to give."""
    sizes = _sizes(changes)
    if len(sizes) and np.median(sizes) < 2e-3:
        return 1e6, "the values are far too small for the declared unit, and were taken as volts."
    if len(sizes) and np.percentile(sizes, 10, method="lower") > 1e5:
        return 1e-6, "the values are far too large for volts, and were taken as microvolts."
    return 1.0, None


def implausible_size(changes: np.ndarray, factor: float) -> str | None:
    sizes = _sizes(changes) * factor
    if len(sizes) and np.median(sizes) > 1e3:
        return "the values are far larger than EEG in microvolts. They may be raw counts, or mostly mains hum."
    return None
