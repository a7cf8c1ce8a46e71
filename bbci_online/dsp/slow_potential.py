"""The readiness-potential feature of the Berlin BCI paper, section 2.2."""

from functools import lru_cache

import numpy as np

WINDOW_S = 1.28
BAND_HZ = (0.4, 3.5)
# Muscles begin to act about this long before a key press, so a prediction must be made by then.
BEFORE_EMG_S = -0.12
POINTS = 4
POINT_S = 0.05
_BASELINE_SHARE = 0.2


@lru_cache(maxsize=16)
def kernel(sfreq: float, n_samples: int) -> np.ndarray:
    """(POINTS, samples): the whole recipe, which is linear, as one matrix.

    The recipe takes off the mean of the first fifth, so that an offset does not matter; multiplies by
    1 - cos(pi n / N); keeps the Fourier bins in the band; and averages the last 200 ms in pieces of 50 ms.
    An epoch shorter than the window is padded with zeros, to keep the same bins.
    """
    size = max(n_samples, round(WINDOW_S * sfreq))
    edges = n_samples - np.rint(np.arange(POINTS, -1, -1) * POINT_S * sfreq).astype(int)
    means = np.zeros((POINTS, size))
    for row, start, stop in zip(means, edges, edges[1:], strict=False):
        row[start:stop] = 1 / (stop - start)
    frequencies = np.fft.rfftfreq(size, 1 / sfreq)
    # Keeping bins is a symmetric operator, so it may act on the averaging rows instead of on the signal.
    matrix = np.fft.irfft(np.fft.rfft(means) * ((frequencies >= BAND_HZ[0]) & (frequencies <= BAND_HZ[1])), size)
    matrix = matrix[:, :n_samples] * (1 - np.cos(np.pi * np.arange(n_samples) / n_samples))
    baseline = round(_BASELINE_SHARE * n_samples)
    matrix[:, :baseline] -= matrix.sum(axis=1, keepdims=True) / baseline
    return matrix
