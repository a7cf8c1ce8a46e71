"""Everything that is learnt from labels. The final model and every fold come from `fit`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from sklearn.model_selection import StratifiedKFold

from bbci_online.calibration.band_and_interval import choose_band, choose_interval
from bbci_online.calibration.methods import find_method
from bbci_online.calibration.settings import TrainingSettings
from bbci_online.calibration.trials import IMAGERY, Interval, Trials
from bbci_online.classifiers.lda import ShrinkageLDA
from bbci_online.dsp.filters import Band
from bbci_online.spatial.base import SpatialFilter

Pair = tuple[str, str]
FOLDS = 8
_FIRST_GUESS: Interval = (1.0, IMAGERY[1])


@dataclass(frozen=True)
class Choice:
    pair: Pair
    band: Band
    interval: Interval

    def rows_of_pair(self, trials: Trials, rows: np.ndarray) -> np.ndarray:
        return rows[np.isin(trials.labels[rows], self.pair)]


@dataclass(frozen=True)
class Fit:
    choice: Choice
    spatial: SpatialFilter
    classifier: ShrinkageLDA

    def outputs(self, trials: Trials, rows: np.ndarray) -> np.ndarray:
        covariances = trials.covariances(self.choice.band, self.choice.interval)[rows]
        return self.classifier.decision_function(self.spatial.transform(covariances))

    def is_right(self, trials: Trials, rows: np.ndarray) -> np.ndarray:
        """For each of `rows` that belongs to the pair."""
        tested = self.choice.rows_of_pair(trials, rows)
        return (self.outputs(trials, tested) > 0) == (trials.labels[tested] == self.choice.pair[1])


def folds(trials: Trials, rows: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """Chronological within each class, so that slow drifts cannot flatter the result."""
    labels = trials.labels[rows]
    splitter = StratifiedKFold(min(FOLDS, int(np.unique(labels, return_counts=True)[1].min())))
    return [(rows[train], rows[test]) for train, test in splitter.split(rows, labels)]


def _choose(trials: Trials, rows: np.ndarray, pair: Pair, settings: TrainingSettings) -> Choice:
    rows = rows[np.isin(trials.labels[rows], pair)]
    in_second = trials.labels[rows] == pair[1]
    band = settings.band_hz or choose_band(trials, rows, in_second, settings.interval_s or _FIRST_GUESS)
    interval = settings.interval_s or choose_interval(trials, rows, in_second, band)
    return Choice(pair, settings.band_hz or choose_band(trials, rows, in_second, interval), interval)


def _fit_choice(trials: Trials, rows: np.ndarray, choice: Choice, settings: TrainingSettings) -> Fit:
    rows = choice.rows_of_pair(trials, rows)
    in_second = trials.labels[rows] == choice.pair[1]
    covariances = trials.covariances(choice.band, choice.interval)[rows]
    spatial = find_method(settings.method).build(trials.channels, len(rows), settings).fit(covariances, in_second)
    return Fit(choice, spatial, ShrinkageLDA().fit(spatial.transform(covariances), in_second))


def _loss(trials: Trials, rows: np.ndarray, choice: Choice, settings: TrainingSettings) -> float:
    errors = [
        1 - _fit_choice(trials, train, choice, settings).is_right(trials, test).mean()
        for train, test in folds(trials, choice.rows_of_pair(trials, rows))
    ]
    return float(np.mean(errors) + 0.1 * np.std(errors))


def fit(
    trials: Trials, rows: np.ndarray, pairs: Sequence[Pair], settings: TrainingSettings, tick: Callable[[], None]
) -> Fit:
    """Chooses pair, band, interval and filters, and fits the classifier, from the trials in `rows` alone."""
    losses = {}
    for pair in pairs:
        tick()
        choice = _choose(trials, rows, pair, settings)
        losses[choice] = _loss(trials, rows, choice, settings) if len(pairs) > 1 else 0.0
    return _fit_choice(trials, rows, min(losses, key=losses.__getitem__), settings)
