"""Lowering the rate of an epoch."""

from fractions import Fraction
from functools import lru_cache

import numpy as np
from scipy import signal

_OUTPUTS_A_BLOCK = 16


@lru_cache(maxsize=4)
def _block(factor: int) -> np.ndarray:
    """scipy's anti-aliasing filter, with a row for each output sample."""
    taps = signal.firwin(20 * factor + 1, 1 / factor, window=("kaiser", 5.0))
    return np.array(
        [np.pad(taps, (row * factor, (_OUTPUTS_A_BLOCK - 1 - row) * factor)) for row in range(_OUTPUTS_A_BLOCK)]
    )


def thinned(samples: np.ndarray, ratio: float) -> np.ndarray:
    """(channels, samples) at `ratio` times the rate of (samples, channels), as scipy's `resample_poly` gives it."""
    fraction = Fraction(ratio).limit_denominator(1000)
    if fraction.numerator > 1 or (factor := fraction.denominator) == 1:
        return signal.resample_poly(samples, fraction.numerator, fraction.denominator, padtype="edge").T
    # Matrix products are many times faster.
    block, starts = _block(factor), range(0, len(samples), _OUTPUTS_A_BLOCK * factor)
    padded = np.pad(samples, ((10 * factor, block.shape[1]), (0, 0)), mode="edge")
    return np.vstack([block @ padded[start : start + block.shape[1]] for start in starts])[
        : -(-len(samples) // factor)
    ].T
