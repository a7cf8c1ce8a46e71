"""The performance predictor: how far the resting motor rhythms rise above the noise floor."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize

from bbci_online.dsp.filters import level
from bbci_online.dsp.statistics import decibels, spectrum
from bbci_online.eeg.channels import match_channels
from bbci_online.eeg.recording import Recording
from bbci_online.spatial.neighbours import laplacians

_RANGE_HZ = (2, 35)
# Floor: level, height and exponent. Then for the mu and the beta peak: height, frequency and width.
_LOWEST = (-300, 0, 0.05, 0, 7, 0.5, 0, 15, 1)
_HIGHEST = (300, 300, 3, 50, 14, 3, 50, 28, 5)


@dataclass(frozen=True)
class Prediction:
    height_db: float

    @property
    def line(self) -> str:
        outlook = (
            "Strong rhythms usually mean good control."
            if self.height_db >= 6
            else "That is middling."
            if self.height_db >= 3
            else "With weak rhythms, try the co-adaptive protocol."
        )
        return f"The motor rhythms stand {self.height_db:.1f} dB above the noise. {outlook} This is a rough guide only."


def _peak_height(frequencies: np.ndarray, power_db: np.ndarray) -> float:
    def peaks(values: np.ndarray) -> np.ndarray:
        heights, centres, widths = values[3:].reshape(2, 3).T
        return np.exp(-(((frequencies[:, None] - centres) / widths) ** 2) / 2) @ heights

    def misfit(values: np.ndarray) -> np.ndarray:
        return values[0] + values[1] * frequencies ** -values[2] + peaks(values) - power_db

    start = np.clip([power_db[-1] - 10, 30, 0.3, 3, 10.5, 1.5, 2, 20, 3], _LOWEST, _HIGHEST)
    return float(peaks(optimize.least_squares(misfit, start, bounds=(_LOWEST, _HIGHEST)).x).max())


def predict_performance(rest: Recording) -> Prediction:
    """From rest with open eyes: the mean over the Laplacians at C3 and C4 of the larger peak's height."""
    eeg = rest.indices_of("eeg")
    names = [rest.channel_names[index] for index in eeg]
    filters = laplacians(names)[:, match_channels(["C3", "C4"], names)]
    frequencies, power = spectrum(
        level(np.vstack([piece[:, eeg] @ filters for piece in rest.pieces()])), rest.sfreq, 2.0
    )
    kept = (frequencies >= _RANGE_HZ[0]) & (frequencies <= _RANGE_HZ[1])
    return Prediction(float(np.mean([_peak_height(frequencies[kept], side) for side in decibels(power[kept]).T])))
