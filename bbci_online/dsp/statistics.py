"""Small statistics shared by calibration, signal checks and reports."""

import math

import numpy as np
from scipy import signal

# Keeps the logarithm of a dead signal finite; in squared microvolts, far below any EEG.
POWER_FLOOR = 1e-20


def signed_r2(values: np.ndarray, in_second_class: np.ndarray) -> np.ndarray:
    """Squared point-biserial correlation along axis 0, positive where the second class is larger."""
    labels = in_second_class - np.mean(in_second_class)
    centred = values - values.mean(axis=0)
    scale = np.sqrt((labels @ labels) * (centred**2).sum(axis=0))
    r = np.tensordot(labels, centred, axes=1) / np.maximum(scale, POWER_FLOOR)
    return r * np.abs(r)


def bits_per_decision(accuracy: float, n_choices: int) -> float:
    """Wolpaw's formula; 0 at or below chance."""
    if accuracy <= 1 / n_choices:
        return 0.0
    errors = (1 - accuracy) * math.log2((1 - accuracy) / (n_choices - 1)) if accuracy < 1 else 0.0
    return math.log2(n_choices) + accuracy * math.log2(accuracy) + errors


def decibels(power: np.ndarray) -> np.ndarray:
    return 10 * np.log10(np.maximum(power, POWER_FLOOR))


def spectrum(samples: np.ndarray, sfreq: float, segment_s: float = 1.0) -> tuple[np.ndarray, np.ndarray]:
    """Welch's estimate for (samples, channels): frequencies, and power as (frequencies, channels)."""
    size = round(segment_s * sfreq)
    return signal.welch(samples, sfreq, nperseg=min(size, len(samples)), nfft=size, axis=0)
