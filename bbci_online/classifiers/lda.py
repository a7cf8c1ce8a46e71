"""Linear discriminant analysis with shrinkage."""

import numpy as np
from scipy import linalg
from sklearn import config_context
from sklearn.covariance import ledoit_wolf_shrinkage

from bbci_online.classifiers.base import LinearClassifier


class ShrinkageLDA(LinearClassifier):
    """LDA with equal priors. Two class means map to -1 and +1.

    The pooled covariance is shrunk toward a scaled identity, by Ledoit and Wolf's analytic
    amount unless `shrinkage` is given.
    """

    def __init__(self, shrinkage: float | None = None) -> None:
        self.shrinkage = shrinkage

    def solve(self, features: np.ndarray, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        means = np.array([features[labels == label].mean(axis=0) for label in range(labels.max() + 1)])
        residuals, centre = features - means[labels], means.mean(axis=0)
        with config_context(skip_parameter_validation=True):
            self.shrinkage_ = (
                ledoit_wolf_shrinkage(residuals, assume_centered=True) if self.shrinkage is None else self.shrinkage
            )
        pooled = residuals.T @ residuals / len(residuals)
        target = np.trace(pooled) / len(pooled) * np.eye(len(pooled))
        self.covariance_ = (1 - self.shrinkage_) * pooled + self.shrinkage_ * target
        weights = linalg.lstsq(self.covariance_, (means - centre).T, cond=1e-12, lapack_driver="gelsy")[0].T
        if len(means) == 2:
            return weights[1:], -weights[1:] @ centre
        return weights, -(weights * (means + centre)).sum(axis=1) / 2
