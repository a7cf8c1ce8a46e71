"""Source Power Co-modulation (Vidaurre et al., section 5)."""

import numpy as np

from bbci_online.errors import BbciError
from bbci_online.spatial.base import SpatialFilter
from bbci_online.spatial.csp import rayleigh


class SPoC(SpatialFilter):
    """Filters whose power covaries most, with either sign, with a target: a number per trial, or one of two classes."""

    def __init__(self, n_filters: int = 4) -> None:
        self.n_filters = n_filters

    def learn(self, covariances: np.ndarray, y: np.ndarray) -> np.ndarray:
        target = (y if np.issubdtype(y.dtype, np.number) else np.unique(y, return_inverse=True)[1]).astype(float)
        if not target.std() > 0:
            raise BbciError("The target never changes, so nothing can follow it. Choose another target.")
        weighted = np.tensordot((target - target.mean()) / target.std(), covariances, axes=1) / len(target)
        values, filters = rayleigh(weighted, covariances.mean(axis=0))
        return filters[:, np.argsort(-np.abs(values))[: self.n_filters]]
