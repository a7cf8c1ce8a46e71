"""Common Spatial Patterns."""

import numpy as np

from bbci_online.errors import BbciError
from bbci_online.spatial.base import TwoClassFilter, mean_of

_RANK_TOLERANCE = 1e-9


def whitener(covariance: np.ndarray) -> np.ndarray:
    """(channels, rank): whitens within the span of the data, so average reference and bridged channels are safe."""
    values, vectors = np.linalg.eigh(covariance)
    if values[-1] <= 0:
        raise BbciError("The EEG is flat on all of these channels. Check the amplifier, and record again.")
    kept = values > _RANK_TOLERANCE * values[-1]
    return vectors[:, kept] / np.sqrt(values[kept])


def rayleigh(numerator: np.ndarray, denominator: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Solves N w = d D w: ascending eigenvalues, and filters as (channels, rank)."""
    whiten = whitener(denominator)
    values, rotation = np.linalg.eigh(whiten.T @ numerator @ whiten)
    filters = whiten @ rotation
    # The sign is arbitrary; fixing it makes models repeatable.
    return values, filters * np.sign(filters[np.abs(filters).argmax(axis=0), np.arange(len(values))])


def csp(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Solves S2 w = d (S1 + S2) w."""
    return rayleigh(second, first + second)


def extremes(filters: np.ndarray, per_side: int) -> np.ndarray:
    """The first and the last columns, none twice."""
    return filters if filters.shape[1] <= 2 * per_side else np.hstack([filters[:, :per_side], filters[:, -per_side:]])


class CSP(TwoClassFilter):
    """Filters on all channels whose variance differs most between two classes (Blankertz et al., the Berlin BCI)."""

    def __init__(self, per_class: int | None = None) -> None:
        self.per_class = per_class

    def candidates(self, covariances: np.ndarray, in_second: np.ndarray) -> np.ndarray:
        return csp(mean_of(covariances, ~in_second), mean_of(covariances, in_second))[1]
