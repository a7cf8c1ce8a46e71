"""CSP for more than two classes (Dornhege et al.)."""

import math
import warnings

import numpy as np

from bbci_online.spatial.base import SpatialFilter, mean_of
from bbci_online.spatial.csp import csp, extremes, whitener

_SWEEPS = 10
_LOADING = 1e-9


def _class_means(covariances: np.ndarray, y: np.ndarray) -> np.ndarray:
    return np.array([mean_of(covariances, y == label) for label in np.unique(y)])


def sim_scores(eigenvalues: np.ndarray) -> np.ndarray:
    """(classes, filters), each column summing to 1. Too little variance tells as much as too much."""
    rest = 1 - eigenvalues
    return np.maximum(eigenvalues, rest / (rest + (len(eigenvalues) - 1) ** 2 * eigenvalues))


def three_class_error_bounds(distance: float) -> tuple[float, float]:
    """For three equal Gaussians whose means are `distance` standard deviations apart."""
    pairwise = math.erfc(distance / 2 / math.sqrt(2)) / 2
    return pairwise + math.exp(-(distance**2) / 6) / 6, pairwise + math.exp(-(distance**2) / 8) / 6


class OneVersusRestCSP(SpatialFilter):
    """For each class, the most extreme CSP filters against the mean of the others."""

    def __init__(self, per_side: int = 2) -> None:
        self.per_side = per_side

    def learn(self, covariances: np.ndarray, y: np.ndarray) -> np.ndarray:
        means = _class_means(covariances, y)
        rests = (means.sum(axis=0) - means) / (len(means) - 1)
        pairs = list(zip(means, rests, strict=True))[: 1 if len(means) == 2 else None]
        return np.hstack([extremes(csp(*pair)[1], self.per_side) for pair in pairs])


class SimultaneousCSP(SpatialFilter):
    """Diagonalises all class covariances at once, approximately. A filter serves only the class it scores best for."""

    def __init__(self, per_class: int = 4) -> None:
        self.per_class = per_class

    def learn(self, covariances: np.ndarray, y: np.ndarray) -> np.ndarray:
        from pyriemann.geometry.ajd import ajd_pham  # takes seconds to import

        means = _class_means(covariances, y)
        # The work grows with the square of the dimensions, so those in which no class stands out are left aside.
        telling = np.hstack([extremes(csp(mean, means.mean(axis=0))[1], self.per_class) for mean in means])
        whiten = telling @ whitener(telling.T @ means.sum(axis=0) @ telling)
        white = whiten.T @ means @ whiten + _LOADING * np.eye(whiten.shape[1])
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Convergence not reached")
            filters = whiten @ ajd_pham(white, n_iter_max=_SWEEPS)[0].T
        power = np.einsum("kcf,cf->kf", means @ filters, filters)
        scores = sim_scores(power / power.sum(axis=0))
        served: dict[int, int] = {}
        for flat in np.argsort(-scores, axis=None):
            label, index = divmod(int(flat), scores.shape[1])
            if index not in served and list(served.values()).count(label) < self.per_class:
                served[index] = label
        return filters[:, list(served)]
