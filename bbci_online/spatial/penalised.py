"""CSP with a penalty in the denominator: invariant CSP and stationary CSP."""

import numpy as np

from bbci_online.spatial.base import TwoClassFilter, mean_of
from bbci_online.spatial.csp import rayleigh


def _penalised(
    covariances: np.ndarray, in_second: np.ndarray, penalty: np.ndarray, share: float, keep: int
) -> np.ndarray:
    """For each class, the largest eigenvectors of S_c v = d ((1 - share)(S_1 + S_2) + share penalty) v."""
    means = mean_of(covariances, ~in_second), mean_of(covariances, in_second)
    solved = [rayleigh(mean, (1 - share) * sum(means) + share * penalty)[1] for mean in means]
    return np.hstack([filters[:, ::-1][:, : min(keep, max(1, filters.shape[1] // 2))] for filters in solved])


def nonstationarity(covariances: np.ndarray, in_second: np.ndarray) -> np.ndarray:
    """Summed over the classes: the mean of each trial's departure from its class mean, negative eigenvalues flipped."""
    total = np.zeros(covariances.shape[1:])
    for members in (covariances[~in_second], covariances[in_second]):
        values, vectors = np.linalg.eigh(members - members.mean(axis=0))
        roots = np.hstack(vectors * np.sqrt(np.abs(values))[:, None])
        total += roots @ roots.T / len(members)
    return total


class InvariantCSP(TwoClassFilter):
    """Avoids the directions of a known disturbance, given as its covariance (Blankertz et al., invariant CSP).

    `invariance` is the paper's xi, from 0 to 1; 0 is CSP.
    """

    def __init__(self, disturbance: np.ndarray, invariance: float = 0.5, per_class: int = 2) -> None:
        self.disturbance = disturbance
        self.invariance = invariance
        self.per_class: int = per_class

    def candidates(self, covariances: np.ndarray, in_second: np.ndarray) -> np.ndarray:
        return _penalised(covariances, in_second, np.asarray(self.disturbance), self.invariance, self.per_class)


class StationaryCSP(TwoClassFilter):
    """Avoids directions whose variance changes from trial to trial (Vidaurre et al., equation 7).

    `stationarity` is the paper's lambda; 0 is CSP. A search may pass the `nonstationarity` of the trials as `penalty`.
    """

    def __init__(self, stationarity: float = 0.125, per_class: int = 3, penalty: np.ndarray | None = None) -> None:
        self.stationarity = stationarity
        self.per_class: int = per_class
        self.penalty = penalty

    def candidates(self, covariances: np.ndarray, in_second: np.ndarray) -> np.ndarray:
        penalty = nonstationarity(covariances, in_second) if self.penalty is None else self.penalty
        return _penalised(covariances, in_second, penalty, self.stationarity / (1 + self.stationarity), self.per_class)
