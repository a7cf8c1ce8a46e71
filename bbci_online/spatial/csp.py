"""Common Spatial Patterns."""

import numpy as np

from bbci_online.errors import BbciError
from bbci_online.spatial.base import SpatialFilter

_RANK_TOLERANCE = 1e-9


def whitener(covariance: np.ndarray) -> np.ndarray:
    """(channels, rank): whitens within the span of the data, so average reference and bridged channels are safe."""
    values, vectors = np.linalg.eigh(covariance)
    if values[-1] <= 0:
        raise BbciError("The EEG is flat on all of these channels. Check the amplifier, and record again.")
    kept = values > _RANK_TOLERANCE * values[-1]
    return vectors[:, kept] / np.sqrt(values[kept])


def csp(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Solves S2 w = d (S1 + S2) w: ascending eigenvalues, and filters as (channels, rank)."""
    whiten = whitener(first + second)
    values, rotation = np.linalg.eigh(whiten.T @ second @ whiten)
    filters = whiten @ rotation
    # The sign is arbitrary; fixing it makes models repeatable.
    return values, filters * np.sign(filters[np.abs(filters).argmax(axis=0), np.arange(len(values))])


class CSP(SpatialFilter):
    """Filters on all channels whose variance differs most between two classes (Blankertz et al., the Berlin BCI)."""

    def __init__(self, per_class: int | None = None) -> None:
        self.per_class = per_class

    def candidates(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return csp(first.mean(axis=0), second.mean(axis=0))[1]
