"""Several CSP classifiers that decide together: by group (Brandl et al.), or by pair of classes (Dornhege et al.)."""

from itertools import combinations
from typing import ClassVar, Self

import numpy as np
from scipy.linalg import block_diag
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.utils.validation import check_is_fitted

from bbci_online.classifiers.base import LinearClassifier, squeezed
from bbci_online.classifiers.lda import ShrinkageLDA
from bbci_online.classifiers.readouts import READOUTS, Readout, decide
from bbci_online.errors import BbciError
from bbci_online.spatial.base import as_covariances, mean_of, variances
from bbci_online.spatial.csp import csp, extremes

Member = tuple[np.ndarray, LinearClassifier]
LEAST_PER_CLASS = 2


class Committee(ClassifierMixin, BaseEstimator):
    """outputs = readout(coef_ . log-variances of filters_ + intercept_), on epochs or trial covariances.

    A member has `n_filters` CSP filters: half from each end, or for an odd number the most extreme.
    """

    readout: ClassVar[Readout] = "linear"

    def __init__(self, n_filters: int = 6, classifier: LinearClassifier | None = None) -> None:
        self.n_filters = n_filters
        self.classifier = classifier

    def _members(self, covariances: np.ndarray, labels: np.ndarray, groups: np.ndarray) -> list[Member]:
        raise NotImplementedError

    def _member(self, covariances: np.ndarray, in_second: np.ndarray, n_filters: int | None = None) -> Member:
        count = n_filters or self.n_filters
        values, filters = csp(mean_of(covariances, ~in_second), mean_of(covariances, in_second))
        filters = filters[:, np.argsort(-np.abs(values - 0.5))[:count]] if count % 2 else extremes(filters, count // 2)
        classifier = ShrinkageLDA() if self.classifier is None else clone(self.classifier)
        return filters, classifier.fit(np.log(variances(covariances, filters)), in_second)

    def fit(self, X: np.ndarray, y: np.ndarray, groups: np.ndarray | None = None) -> Self:
        self.classes_, labels = np.unique(y, return_inverse=True)
        self.members_ = self._members(as_covariances(X), labels, np.asarray([] if groups is None else groups))
        self.filters_ = np.hstack([filters for filters, _ in self.members_])
        self.coef_: np.ndarray = block_diag(*(classifier.coef_ for _, classifier in self.members_))
        self.intercept_: np.ndarray = np.concatenate([classifier.intercept_ for _, classifier in self.members_])
        return self

    def _outputs(self, X: np.ndarray) -> np.ndarray:
        check_is_fitted(self)
        values = np.log(variances(as_covariances(X), self.filters_)) @ self.coef_.T + self.intercept_
        return READOUTS[self.readout](values)

    def decision_function(self, X: np.ndarray) -> np.ndarray:
        return squeezed(self._outputs(X))

    def predict(self, X: np.ndarray) -> np.ndarray:
        choices = decide(self._outputs(X))
        return self.classes_[choices]


def _usable_groups(labels: np.ndarray, groups: np.ndarray) -> list[np.ndarray]:
    masks = [groups == group for group in np.unique(groups)]
    usable = [mask for mask in masks if np.bincount(labels[mask], minlength=2).min() >= LEAST_PER_CLASS]
    if len(usable) < 2 or labels.max() != 1:
        raise BbciError(
            "This method needs two classes in two or more groups of trials, each with both classes. Give a file per "
            "condition, or name the markers that begin the conditions, as in --groups quiet,noisy."
        )
    return usable


class EnsembleCSP(Committee):
    """A classifier per group. Their outputs are averaged at LDA's own scale, on which a surer one speaks louder."""

    def fit(self, X: np.ndarray, y: np.ndarray, groups: np.ndarray | None = None) -> Self:
        super().fit(X, y, groups)
        labels = np.searchsorted(self.classes_, y)
        outputs = np.log(variances(as_covariances(X), self.filters_)) @ self.coef_.T + self.intercept_
        masks = _usable_groups(labels, np.asarray(groups))
        spreads = [np.var(own[mask] - 2 * labels[mask]) for own, mask in zip(outputs.T, masks, strict=True)]
        shares = 1 / np.maximum(spreads, 1e-9)[None]
        self.coef_, self.intercept_ = shares @ self.coef_ / shares.sum(), shares @ self.intercept_ / shares.sum()
        return self

    def _members(self, covariances: np.ndarray, labels: np.ndarray, groups: np.ndarray) -> list[Member]:
        return [self._member(covariances[mask], labels[mask] == 1) for mask in _usable_groups(labels, groups)]


class TwoStepCSP(Committee):
    """First tells the most distinct group, `outlier_`, from the rest; then the classifier of that side decides."""

    readout = "gate"

    def _members(self, covariances: np.ndarray, labels: np.ndarray, groups: np.ndarray) -> list[Member]:
        def distinctness(mask: np.ndarray) -> float:
            shares = np.clip(csp(mean_of(covariances, ~mask), mean_of(covariances, mask))[0], 1e-9, 1 - 1e-9)
            return float(np.mean(np.log(shares / (1 - shares)) ** 2) * np.mean(~mask))

        outlying = max(_usable_groups(labels, groups), key=distinctness)
        self.outlier_ = groups[outlying][0]
        sides = [self._member(covariances[mask], labels[mask] == 1) for mask in (~outlying, outlying)]
        return [self._member(covariances, outlying, min(2, self.n_filters)), *sides]


class PairwiseCSP(Committee):
    """The paper's IN: a classifier for each pair of three or more classes, and a vote."""

    readout = "vote"

    def _members(self, covariances: np.ndarray, labels: np.ndarray, groups: np.ndarray) -> list[Member]:
        masks = [(np.isin(labels, pair), pair[1]) for pair in combinations(range(labels.max() + 1), 2)]
        return [self._member(covariances[mask], labels[mask] == second) for mask, second in masks]
