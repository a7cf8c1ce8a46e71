"""Causal Butterworth filters, for streams and for whole signals alike."""

from functools import lru_cache

import numpy as np
from scipy import signal

from bbci_online.errors import BbciError

Band = tuple[float, float]
ORDER = 5
MAINS_HZ = (50.0, 60.0)
_NOTCH_WIDTH_HZ = 4.0
_LARGEST_VALUE = 3e38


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


@lru_cache(maxsize=256)
def rhythm_filter(band: Band, sfreq: float, order: int = ORDER, notches: tuple[float, ...] = MAINS_HZ) -> np.ndarray:
    """The band-pass, and a notch for each mains frequency above it: the band-pass alone lets 3 % of the hum through."""
    sections = [band_pass(band, sfreq, order)]
    for hum in notches:
        if band[1] + _NOTCH_WIDTH_HZ < hum < sfreq / 2 - 1:
            sections.append(np.concatenate(signal.iirnotch(hum, hum / _NOTCH_WIDTH_HZ, sfreq))[None])
    return np.concatenate(sections)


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


def hold_last_finite(samples: np.ndarray, previous: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Makes (samples, channels) safe to filter: a value that is not finite repeats the one before it.

    Returns the changes from `previous`, and the newest values. Where `previous` is NaN, the first value stands in.
    """
    finite = np.abs(samples) < _LARGEST_VALUE
    first = np.where(finite.any(axis=0), samples[finite.argmax(axis=0), np.arange(samples.shape[1])], np.nan)
    rows = np.vstack([np.where(np.isnan(previous), first, previous), samples], dtype=np.float64)
    newest_finite = np.maximum.accumulate(finite * np.arange(1, len(rows))[:, None], axis=0)
    held = np.take_along_axis(rows, newest_finite, axis=0)
    return np.nan_to_num(held - rows[0]), held[-1]


def level(samples: np.ndarray) -> np.ndarray:
    """Less each channel's first value, so that an offset causes no start-up transient, and with no NaN."""
    if -_LARGEST_VALUE < samples.min(initial=0) <= samples.max(initial=0) < _LARGEST_VALUE:
        return np.subtract(samples, samples[:1], dtype=np.float64)
    return hold_last_finite(samples, np.full(samples.shape[1], np.nan))[0]


def filter_whole(sections: np.ndarray, samples: np.ndarray) -> np.ndarray:
    """One causal pass over (samples, channels), exactly as a stream of them would be filtered."""
    return StreamingFilter(sections, samples.shape[1]).process(level(samples))
