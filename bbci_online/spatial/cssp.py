"""Common Spatio-Spectral Patterns (the Berlin BCI paper, section 5.1)."""

from typing import Self

import numpy as np

from bbci_online.errors import BbciError
from bbci_online.spatial.csp import CSP


def with_delayed(epochs: np.ndarray, delay: int) -> np.ndarray:
    """(..., channels, samples) with the channels of `delay` samples earlier below; the first samples are used up."""
    return np.concatenate([epochs[..., delay:], epochs[..., : epochs.shape[-1] - delay]], axis=-2)


def spatial_and_spectral(direct: np.ndarray, delayed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Splits each channel's two weights into a signed gain and the angle, -pi/2 to pi/2, of its FIR filter.

    The weights are gain * (sin angle, cos angle), so an angle of +-pi/2 is a plain spatial filter.
    """
    sign = np.where(delayed < 0, -1, 1)
    return sign * np.hypot(direct, delayed), np.arctan2(sign * direct, sign * delayed)


class CSSP(CSP):
    """CSP on epochs and their copy `delay` samples earlier, which gives each channel a small frequency filter."""

    def __init__(self, delay: int = 1, per_class: int | None = None) -> None:
        self.delay = delay
        self.per_class = per_class

    def _embedded(self, X: np.ndarray) -> np.ndarray:
        epochs = np.asarray(X, dtype=float)
        if epochs.ndim != 3 or not 0 <= self.delay < epochs.shape[2]:
            raise BbciError(f"CSSP needs epochs (trials, channels, samples) longer than its delay, not {epochs.shape}.")
        return with_delayed(epochs, self.delay)

    def fit(self, X: np.ndarray, y: np.ndarray) -> Self:
        super().fit(self._embedded(X), y)
        self.gains_, self.angles_ = spatial_and_spectral(*np.split(self.filters_, 2))
        return self

    def transform(self, X: np.ndarray) -> np.ndarray:
        return super().transform(self._embedded(X))
