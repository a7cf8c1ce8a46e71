"""What all spatial filters share."""

from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from bbci_online.dsp.statistics import POWER_FLOOR
from bbci_online.errors import BbciError


def variances(covariances: np.ndarray, filters: np.ndarray) -> np.ndarray:
    """w'Cw for (trials, channels, channels) and (channels, filters), as (trials, filters)."""
    return np.maximum(((covariances @ filters) * filters).sum(axis=1), POWER_FLOOR)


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


class SpatialFilter(TransformerMixin, BaseEstimator):
    """Learns `filters_` (channels, filters) from trial covariances (trials, channels, channels) of two classes.

    A subclass proposes candidates; the ratio of medians picks among them. `transform` gives log-variances.
    """

    per_class: int | None

    def candidates(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """(channels, candidates), from the trial covariances of each class."""
        raise NotImplementedError

    def fit(self, X: np.ndarray, y: np.ndarray) -> Self:
        covariances, classes = np.asarray(X, dtype=float), np.unique(y)
        if covariances.ndim != 3 or covariances.shape[1] != covariances.shape[2]:
            raise BbciError(f"Expected trial covariances (trials, channels, channels), not {covariances.shape}.")
        if len(classes) != 2:
            raise BbciError(f"{type(self).__name__} separates two classes, not {len(classes)}.")
        in_second = np.asarray(y) == classes[1]
        candidates = self.candidates(covariances[~in_second], covariances[in_second])
        ratios = ratio_of_medians(variances(covariances, candidates), in_second)
        chosen = select_filters(ratios, self.per_class)
        self.filters_, self.ratios_ = candidates[:, chosen], ratios[chosen]
        return self

    def transform(self, X: np.ndarray) -> np.ndarray:
        check_is_fitted(self)
        return np.log(variances(np.asarray(X, dtype=float), self.filters_))
