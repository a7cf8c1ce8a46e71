"""Whether each electrode gives usable EEG, with the reason in words."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from bbci_online.dsp.filters import MAINS_HZ, level
from bbci_online.dsp.statistics import spectrum
from bbci_online.eeg.channels import Channel
from bbci_online.eeg.plausibility import type_by_behaviour

JUDGED_S = 2.0
Grade = Literal["good", "fair", "bad"]
_FLAT_UV, _NOISY_UV, _VERY_NOISY_UV, _HUM_UV, _MUSCLE_UV = 0.3, 45.0, 90.0, 25.0, 12.0
_BRIDGED_SHARE = 1e-4


@dataclass(frozen=True)
class Quality:
    grade: Grade
    reason: str = ""


def _bridges(changes: np.ndarray) -> dict[int, int]:
    products = changes.T @ changes
    power = np.diag(products)
    distances = power[:, None] + power - 2 * products + np.diag(np.full(len(power), np.inf))
    return {
        index: int(row.argmin()) for index, row in enumerate(distances) if row.min() < _BRIDGED_SHARE * power[index]
    }


def assess(samples: np.ndarray, sfreq: float, channels: Sequence[Channel]) -> dict[int, Quality]:
    """By channel index, for the EEG channels, from the newest `JUDGED_S` of (samples, channels)."""
    eeg = [index for index, channel in enumerate(channels) if channel.type == "eeg"]
    if len(samples) < sfreq or not eeg:
        return {}
    clean = level(samples[:, eeg])
    changes = np.diff(clean, axis=0)
    frequencies, power = spectrum(clean, sfreq)

    def amplitude(low: float, high: float) -> np.ndarray:
        return np.sqrt(power[(frequencies >= low) & (frequencies <= high)].sum(axis=0))

    broad, muscle, hum = (
        amplitude(4, 40),
        amplitude(30, 45),
        np.max([amplitude(hz - 1, hz + 1) for hz in MAINS_HZ], axis=0),
    )
    behaviour, bridges = type_by_behaviour([channels[index] for index in eeg], changes), _bridges(changes)
    findings: list[tuple[np.ndarray, Grade, str]] = [
        (~np.isfinite(samples[:, eeg]).all(axis=0), "bad", "values are missing; check the amplifier's link"),
        (
            np.array([channel.type == "misc" for channel in behaviour]),
            "bad",
            "a counter or trigger; it will not be decoded",
        ),
        (
            (broad < _FLAT_UV) | ((changes == 0).mean(axis=0) > 0.6),
            "bad",
            "flat or at its rail; check the electrode and its plug",
        ),
        (broad > _VERY_NOISY_UV, "bad", "very noisy; add gel, and fix the cable"),
        (hum > _HUM_UV, "fair", "mains hum; add gel, and check the ground"),
        (muscle > _MUSCLE_UV, "fair", "muscle activity; relax jaw and neck"),
        (broad > _NOISY_UV, "fair", "noisy; sit still, or add gel"),
    ]
    qualities = {}
    for column, index in enumerate(eeg):
        bridged = (
            Quality("fair", f"bridged with {channels[eeg[bridges[column]]].name}; wipe off gel")
            if column in bridges
            else Quality("good")
        )
        qualities[index] = next((Quality(grade, reason) for found, grade, reason in findings if found[column]), bridged)
    return qualities
