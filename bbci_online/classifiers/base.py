"""What the linear classifiers share."""

from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from bbci_online.classifiers.readouts import decide
from bbci_online.errors import BbciError


def unit_scale(outputs: np.ndarray, labels: np.ndarray) -> float:
    """The factor that puts two class means 2 apart; with more classes, a class's own output 1 above the mean."""
    means = np.array([outputs[labels == label].mean(axis=0) for label in range(labels.max() + 1)])
    distance = (means[1, 0] - means[0, 0]) / 2 if outputs.shape[1] == 1 else np.diag(means).mean() - means.mean()
    return 1 / abs(distance) if abs(distance) > 1e-12 else 0.0


def squeezed(outputs: np.ndarray) -> np.ndarray:
    """scikit-learn's shape for decision values: no second axis for two classes."""
    return outputs[:, 0] if outputs.shape[1] == 1 else outputs


class LinearClassifier(ClassifierMixin, BaseEstimator):
    """On (trials, features). `coef_` has one row for two classes, the first class negative; else a row per class."""

    def solve(self, features: np.ndarray, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Weights and intercepts, at any scale, for labels 0, 1, ..."""
        raise NotImplementedError

    def fit(self, X: np.ndarray, y: np.ndarray) -> Self:
        features = np.asarray(X, dtype=float)
        self.classes_, labels = np.unique(y, return_inverse=True)
        if len(self.classes_) < 2 or features.ndim != 2 or len(features) != len(labels):
            raise BbciError(f"{type(self).__name__} needs (trials, features) of two or more classes, and a label each.")
        weights, intercepts = self.solve(features, labels)
        if len(weights) > 1:
            weights, intercepts = weights - weights.mean(axis=0), intercepts - intercepts.mean()
        scale = unit_scale(features @ weights.T, labels)
        self.coef_, self.intercept_ = scale * weights, scale * intercepts
        return self

    def _outputs(self, X: np.ndarray) -> np.ndarray:
        check_is_fitted(self)
        return np.asarray(X, dtype=float) @ self.coef_.T + self.intercept_

    def decision_function(self, X: np.ndarray) -> np.ndarray:
        return squeezed(self._outputs(X))

    def predict(self, X: np.ndarray) -> np.ndarray:
        choices = decide(self._outputs(X))
        return self.classes_[choices]
