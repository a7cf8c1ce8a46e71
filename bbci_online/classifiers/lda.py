"""Linear discriminant analysis with shrinkage."""

from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.covariance import ledoit_wolf_shrinkage
from sklearn.utils.validation import check_is_fitted

from bbci_online.errors import BbciError


def scaled_to_unit_means(weights: np.ndarray, first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Weights and centre with which the class means `first` and `second` map to -1 and +1."""
    distance = abs(weights @ (second - first))
    return (weights * 2 / distance if distance > 1e-12 else np.zeros_like(weights)), (first + second) / 2


class ShrinkageLDA(ClassifierMixin, BaseEstimator):
    """Two-class LDA on (trials, features), with equal priors.

    The pooled covariance is shrunk toward a scaled identity, by Ledoit and Wolf's analytic
    amount unless `shrinkage` is given. The class means map to -1 and +1.
    """

    def __init__(self, shrinkage: float | None = None) -> None:
        self.shrinkage = shrinkage

    def fit(self, X: np.ndarray, y: np.ndarray) -> Self:
        features = np.asarray(X, dtype=float)
        self.classes_, labels = np.unique(y, return_inverse=True)
        if len(self.classes_) != 2:
            raise BbciError(f"ShrinkageLDA separates two classes, not {len(self.classes_)}.")
        means = np.array([features[labels == label].mean(axis=0) for label in (0, 1)])
        residuals = features - means[labels]
        self.shrinkage_ = (
            ledoit_wolf_shrinkage(residuals, assume_centered=True) if self.shrinkage is None else self.shrinkage
        )
        pooled = residuals.T @ residuals / len(residuals)
        target = np.trace(pooled) / len(pooled) * np.eye(len(pooled))
        shrunk = (1 - self.shrinkage_) * pooled + self.shrinkage_ * target
        self.coef_, centre = scaled_to_unit_means(np.linalg.lstsq(shrunk, means[1] - means[0])[0], *means)
        self.intercept_ = -self.coef_ @ centre
        return self

    def decision_function(self, X: np.ndarray) -> np.ndarray:
        check_is_fitted(self)
        return np.asarray(X, dtype=float) @ self.coef_ + self.intercept_

    def predict(self, X: np.ndarray) -> np.ndarray:
        return self.classes_[(self.decision_function(X) > 0).astype(int)]
