"""The regularised and sparse classifiers of the Berlin BCI paper, section 4."""

import warnings

import numpy as np
from scipy import optimize, sparse
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import Lasso, Ridge
from sklearn.model_selection import StratifiedKFold

from bbci_online.classifiers.base import LinearClassifier
from bbci_online.errors import BbciError

_FOLDS = 5


class _Machine(LinearClassifier):
    """Minimises a norm of w plus C times the mean loss, on standardised features; each class against the rest.

    With `C` None, it is chosen from `grid` by cross-validation; a tie goes to the stronger regularisation.
    """

    grid: tuple[float, ...]

    def __init__(self, C: float | None = None) -> None:
        self.C = C

    def separate(self, features: np.ndarray, signs: np.ndarray, C: float) -> tuple[np.ndarray, float]:
        raise NotImplementedError

    def solve(self, features: np.ndarray, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        centre, spread = features.mean(axis=0), np.maximum(features.std(axis=0), 1e-12)
        standard = (features - centre) / spread
        sides = [np.where(labels == label, 1.0, -1.0) for label in range(labels.max() + 1)]
        sides = sides[1:] if len(sides) == 2 else sides
        self.C_ = self.C or min(self.grid, key=lambda C: sum(self._errors(standard, signs, C) for signs in sides))
        solved = [self.separate(standard, signs, self.C_) for signs in sides]
        weights = np.array([row for row, _ in solved]) / spread
        return weights, np.array([intercept for _, intercept in solved]) - weights @ centre

    def _errors(self, features: np.ndarray, signs: np.ndarray, C: float) -> float:
        errors = 0.0
        n_folds = max(2, min(_FOLDS, int((signs > 0).sum()), int((signs < 0).sum())))
        for train, test in StratifiedKFold(n_folds).split(features, signs):
            weights, intercept = self.separate(features[train], signs[train], C)
            # A machine with no weights left would never move the cursor.
            errors += np.sum(signs[test] * (features[test] @ weights + intercept) <= 0) if weights.any() else len(test)
        return errors


def _balance(signs: np.ndarray) -> np.ndarray:
    """Trial weights with a mean of 1 that give both sides the same say."""
    return 0.5 / np.where(signs > 0, np.mean(signs > 0), np.mean(signs < 0))


class RegularisedFisher(_Machine):
    """|w|^2 / 2 + C mean(slack^2), with y (w.x + b) = 1 - slack: ridge regression on the signs."""

    grid = (0.03, 0.1, 0.3, 1, 3, 10, 100)

    def separate(self, features: np.ndarray, signs: np.ndarray, C: float) -> tuple[np.ndarray, float]:
        fitted = Ridge(len(signs) / (2 * C)).fit(features, signs, _balance(signs))
        return fitted.coef_, fitted.intercept_


class SparseFisher(_Machine):
    """|w|_1 + C mean(slack^2), with y (w.x + b) = 1 - slack: the lasso on the signs."""

    grid = (1.5, 3, 6, 12, 25, 50)

    def separate(self, features: np.ndarray, signs: np.ndarray, C: float) -> tuple[np.ndarray, float]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)
            fitted = Lasso(1 / (2 * C), max_iter=3000).fit(features, signs, _balance(signs))
        return fitted.coef_, fitted.intercept_


class LinearProgrammingMachine(_Machine):
    """|w|_1 + C mean(slack), with y (w.x + b) >= 1 - slack and slack >= 0."""

    grid = (2, 4, 8, 16, 50, 200)

    def separate(self, features: np.ndarray, signs: np.ndarray, C: float) -> tuple[np.ndarray, float]:
        n_trials, n_features = features.shape
        signed = signs[:, None] * features
        # The variables are w+, w-, b+, b- and the slacks, all at least 0.
        margins = sparse.hstack([np.column_stack([signed, -signed, signs, -signs]), sparse.eye(n_trials)])
        costs = np.concatenate([np.ones(2 * n_features), [0, 0], C * _balance(signs) / n_trials])
        result = optimize.linprog(costs, -margins, -np.ones(n_trials))
        if not result.success:
            raise BbciError(f"The linear programme has no solution ({result.message}). Use --classifier lda.")
        positive, negative, rest = np.split(result.x, [n_features, 2 * n_features])
        return positive - negative, rest[0] - rest[1]
