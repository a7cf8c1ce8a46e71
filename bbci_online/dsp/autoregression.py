"""Autoregressive coefficients by least squares, as a feature of a spectrum's shape."""

import numpy as np

from bbci_online.dsp.statistics import POWER_FLOOR

ORDER = 3
# A band-limited signal is almost perfectly predictable, which would make the coefficients erratic.
_LOADING = 0.01


def lagged_products(signals: np.ndarray, lag: int) -> np.ndarray:
    """Mean products of x(t), x(t - lag), ... for (..., samples), whose first ORDER * lag samples are only history."""
    length = signals.shape[-1] - ORDER * lag
    shifted = np.stack([signals[..., (ORDER - step) * lag :][..., :length] for step in range(ORDER + 1)], axis=-2)
    return shifted @ np.swapaxes(shifted, -1, -2) / length


def coefficients(products: np.ndarray) -> np.ndarray:
    """(..., ORDER) from `lagged_products`."""
    loading = (_LOADING * products[..., :1, :1] + POWER_FLOOR) * np.eye(ORDER)
    return np.linalg.solve(products[..., 1:, 1:] + loading, products[..., 1:, :1])[..., 0]
