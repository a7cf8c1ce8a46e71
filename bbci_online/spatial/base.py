"""What all spatial filters share."""

from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from bbci_online.dsp.statistics import POWER_FLOOR
from bbci_online.errors import BbciError


def variances(covariances: np.ndarray, filters: np.ndarray) -> np.ndarray:
    """w'Cw for (trials, channels, channels) and (channels, filters), as (trials, filters)."""
    products = (covariances.reshape(-1, len(filters)) @ filters).reshape(len(covariances), *filters.shape)
    return np.maximum(np.einsum("tcf,cf->tf", products, filters), POWER_FLOOR)


def patterns(covariance: np.ndarray, filters: np.ndarray) -> np.ndarray:
    """How each filter's output shows on the scalp: its regression onto the channels."""
    return covariance @ filters / variances(covariance[None], filters)


def ratio_of_medians(trial_variances: np.ndarray, in_second_class: np.ndarray) -> np.ndarray:
    """m2 / (m1 + m2) per filter, m being a class's median variance. Unlike an eigenvalue, it ignores outliers."""
    first = np.median(trial_variances[~in_second_class], axis=0)
    second = np.median(trial_variances[in_second_class], axis=0)
    return second / (first + second)


def select_filters(ratios: np.ndarray, per_class: int | None = None) -> list[int]:
    """Each class's best filter, and its second and third where |2s - 1| reaches 0.66 of the best of all.

    With `per_class`, that many of each class instead.
    """
    strength = np.abs(2 * ratios - 1)
    ascending = np.argsort(ratios)
    chosen = [
        int(index)
        for ranking, sign in ((ascending, -1), (ascending[::-1], 1))
        for rank, index in enumerate(ranking[: per_class or 3])
        if per_class or rank == 0 or sign * (2 * ratios[index] - 1) >= 0.66 * strength.max()
    ]
    return list(dict.fromkeys(chosen))


def as_covariances(X: np.ndarray) -> np.ndarray:
    """Trial covariances as they are, or those of band-passed epochs (trials, channels, samples)."""
    values = np.asarray(X, dtype=float)
    if values.ndim != 3 or not len(values):
        raise BbciError(f"Expected epochs (trials, channels, samples) or their covariances, not {values.shape}.")
    if values.shape[1] == values.shape[2] and np.abs(values[0] - values[0].T).max() <= 1e-6 * np.abs(values[0]).max():
        return values
    return values @ values.transpose(0, 2, 1) / values.shape[2]


def mean_of(covariances: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The weighted mean over trials; a mask picks trials without copying them."""
    return np.tensordot(weights / weights.sum(), covariances, axes=1)


class SpatialFilter(TransformerMixin, BaseEstimator):
    """Learns `filters_` (channels, filters) from band-passed epochs or trial covariances; gives log-variances."""

    def learn(self, covariances: np.ndarray, y: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def fit(self, X: np.ndarray, y: np.ndarray) -> Self:
        self.filters_ = self.learn(as_covariances(X), np.asarray(y))
        return self

    def transform(self, X: np.ndarray) -> np.ndarray:
        check_is_fitted(self)
        return np.log(variances(as_covariances(X), self.filters_))


class TwoClassFilter(SpatialFilter):
    """A subclass proposes candidates; the ratio of medians picks among them."""

    per_class: int | None

    def candidates(self, covariances: np.ndarray, in_second: np.ndarray) -> np.ndarray:
        """(channels, candidates)."""
        raise NotImplementedError

    def learn(self, covariances: np.ndarray, y: np.ndarray) -> np.ndarray:
        classes = np.unique(y)
        if len(classes) != 2:
            raise BbciError(f"{type(self).__name__} separates two classes, not {len(classes)}.")
        candidates = self.candidates(covariances, y == classes[1])
        ratios = ratio_of_medians(variances(covariances, candidates), y == classes[1])
        return candidates[:, select_filters(ratios, self.per_class)]
