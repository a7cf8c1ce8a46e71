"""Causal Butterworth filters, for streams and for whole signals alike."""

from functools import lru_cache

import numpy as np
from scipy import signal

from bbci_online.errors import BbciError

Band = tuple[float, float]
ORDER = 5


@lru_cache(maxsize=256)
def band_pass(band: Band, sfreq: float, order: int = ORDER) -> np.ndarray:
    """Second-order sections, which stay stable for a narrow band at a high rate."""
    low, high = band
    if not 0 < low < high < sfreq / 2:
        raise BbciError(
            f"The band {low:g}-{high:g} Hz does not fit a rate of {sfreq:g} Hz. "
            f"Choose a rising band between 0 and {sfreq / 2:g} Hz, or sample faster."
        )
    return signal.butter(order, band, "bandpass", fs=sfreq, output="sos")


def high_pass(cutoff: float, sfreq: float) -> np.ndarray:
    return signal.butter(2, cutoff, "highpass", fs=sfreq, output="sos")


class StreamingFilter:
    """Filters (samples, channels) chunk by chunk, with the result of a single pass."""

    def __init__(self, sections: np.ndarray, n_channels: int) -> None:
        self._sections = sections
        self._state = np.zeros((len(sections), 2, n_channels))

    def process(self, samples: np.ndarray) -> np.ndarray:
        if not len(samples):
            return np.zeros(samples.shape)
        filtered, self._state = signal.sosfilt(self._sections, samples, axis=0, zi=self._state)
        return filtered


class Leveller:
    """Makes a stream safe to filter.

    Each channel's first value is taken off, so that an offset causes no start-up transient,
    and a value that is not finite repeats the one before it.
    """

    def __init__(self, n_channels: int) -> None:
        self._offset = np.full(n_channels, np.nan)
        self._previous = np.zeros(n_channels)

    def process(self, samples: np.ndarray) -> np.ndarray:
        if not len(samples):
            return np.zeros(samples.shape)
        levelled = samples - self._offset
        if not np.isfinite(levelled).all():
            levelled = self._mend(samples)
        self._previous = levelled[-1].copy()
        return levelled

    def _mend(self, samples: np.ndarray) -> np.ndarray:
        finite = np.isfinite(samples)
        starting = np.isnan(self._offset) & finite.any(axis=0)
        self._offset[starting] = samples[finite.argmax(axis=0)[starting], starting]
        rows = np.vstack([self._previous, samples - self._offset])
        newest_finite = np.maximum.accumulate(finite * np.arange(1, len(rows))[:, None], axis=0)
        return np.take_along_axis(rows, newest_finite, axis=0)


def level(samples: np.ndarray) -> np.ndarray:
    return Leveller(samples.shape[1]).process(samples)


def filter_whole(sections: np.ndarray, samples: np.ndarray) -> np.ndarray:
    """One causal pass over (samples, channels), exactly as a stream of them would be filtered."""
    return StreamingFilter(sections, samples.shape[1]).process(level(samples))
