"""What a method is given, and the inner cross-validation with which it chooses hyperparameters."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from bbci_online.calibration.learnt import Learnt, power_bank
from bbci_online.calibration.prior import Prior
from bbci_online.calibration.settings import TrainingSettings
from bbci_online.calibration.trials import BROAD_BAND, IMAGERY, Interval, RhythmBank, Trials
from bbci_online.classifiers.base import LinearClassifier
from bbci_online.classifiers.readouts import decide
from bbci_online.classifiers.registry import make_classifier
from bbci_online.dsp.filters import Band
from bbci_online.spatial.base import SpatialFilter

Option = TypeVar("Option")


@dataclass(frozen=True)
class Knowledge:
    """What comes from outside the participant's trials."""

    disturbance: Trials | None = None
    others: Sequence[Trials] = ()
    prior: Prior | None = None


@dataclass(frozen=True, eq=False)
class Problem:
    """A method may learn from the trials in `rows` alone."""

    trials: Trials
    rows: np.ndarray
    classes: tuple[str, ...]
    settings: TrainingSettings
    band: Band = BROAD_BAND
    interval: Interval = IMAGERY
    knowledge: Knowledge = field(default_factory=Knowledge)
    tick: Callable[[float], None] = lambda share: None
    """Is told how much of a search is done; may raise `Cancelled`."""

    @cached_property
    def labels(self) -> np.ndarray:
        """The index of each row's class."""
        return (self.trials.labels[self.rows, None] == np.array(self.classes)).argmax(axis=1)

    @property
    def covariances(self) -> np.ndarray:
        return self.trials.covariances(self.band, self.interval)[self.rows]

    def on(self, rows: np.ndarray) -> "Problem":
        return replace(self, rows=rows)

    def among(self, classes: Sequence[str]) -> "Problem":
        return replace(self, rows=self.rows[np.isin(self.trials.labels[self.rows], classes)], classes=tuple(classes))

    def folds(self, count: int, by_group: bool = False) -> list[tuple["Problem", "Problem"]]:
        """Training and test parts, chronological within each class, so that slow drifts cannot flatter the result."""
        count = min(count, int(np.bincount(self.labels).min()))
        strata = np.char.add(self.trials.groups[self.rows], self.labels.astype(str)) if by_group else self.labels
        fold = np.zeros(len(self.rows), int)
        for members in (strata == stratum for stratum in np.unique(strata)):
            fold[members] = np.arange(members.sum()) * count // members.sum()
        return [(self.on(self.rows[fold != number]), self.on(self.rows[fold == number])) for number in np.unique(fold)]

    def bank(self, spatial: SpatialFilter) -> RhythmBank:
        return power_bank(self.band, spatial.fit(self.covariances, self.labels).filters_)

    def classify(self, *banks: RhythmBank, classifier: LinearClassifier | None = None) -> Learnt:
        features = np.hstack([self.trials.features(bank, self.interval, self.rows) for bank in banks])
        fitted = (classifier or make_classifier(self.settings.classifier)).fit(features, self.labels)
        return Learnt(banks, fitted.coef_, fitted.intercept_)

    def outputs(self, learnt: Learnt) -> np.ndarray:
        return learnt.outputs(self.trials, self.interval, self.rows)

    def is_wrong(self, learnt: Learnt) -> np.ndarray:
        return decide(self.outputs(learnt)) != self.labels

    def quickly(self) -> "Problem":
        """For inner loops: with LDA, which needs no search of its own, and with no progress."""
        return replace(self, settings=self.settings.model_copy(update={"classifier": "lda"}), tick=lambda share: None)

    def best(
        self,
        options: Sequence[Option],
        learn: Callable[["Problem", Option], Learnt],
        n_folds: int = 5,
        by_margin: bool = True,
    ) -> Option:
        """The option with the fewest cross-validated errors on two classes. Margins break ties, or else the order."""
        if len(options) == 1:
            return options[0]
        folds, losses = self.quickly().folds(n_folds), []
        for number, option in enumerate(options):
            self.tick(number / len(options))
            margins = np.concatenate(
                [test.outputs(learn(train, option))[:, 0] * (2 * test.labels - 1) for train, test in folds]
            )
            losses.append(np.sum(margins <= 0) - by_margin * np.tanh(margins).mean() / 2)
        return options[int(np.argmin(losses))]


def given_or(value: Option | None, grid: Sequence[Option]) -> Sequence[Option]:
    return grid if value is None else [value]
