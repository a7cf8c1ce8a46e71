"""Everything that is learnt from labels. The final model and every fold come from `fit`."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from bbci_online.calibration.band_and_interval import choose_band, choose_interval
from bbci_online.calibration.learnt import Learnt
from bbci_online.calibration.methods.registry import Method
from bbci_online.calibration.problem import Problem
from bbci_online.calibration.trials import IMAGERY, Interval
from bbci_online.classifiers.lda import ShrinkageLDA
from bbci_online.spatial.base import mean_of, variances
from bbci_online.spatial.csp import csp, extremes

FOLDS = 8
_FIRST_GUESS: Interval = (1.0, IMAGERY[1])
_LOWEST_HZ, _LOWEST_MOTOR_HZ = 5.0, 8.0


def _spanning(ranges: Sequence[tuple[float, float]]) -> tuple[float, float]:
    return min(low for low, _ in ranges), max(high for _, high in ranges)


def _with_band_and_interval(problem: Problem, lowest_hz: float) -> Problem:
    """With more than two classes, they span the choices of all pairs."""
    trials, settings = problem.trials, problem.settings
    pairs = [(part.rows, part.labels == 1) for part in map(problem.among, combinations(problem.classes, 2))]

    def band_for(interval: Interval) -> tuple[float, float]:
        return settings.band_hz or _spanning([choose_band(trials, *pair, interval, lowest_hz) for pair in pairs])

    band = band_for(settings.interval_s or _FIRST_GUESS)
    interval = settings.interval_s or _spanning([choose_interval(trials, *pair, band) for pair in pairs])
    return replace(problem, band=band_for(interval), interval=interval)


def _loss(problem: Problem) -> float:
    """Of the plainest CSP, since this runs for every pair in every fold."""
    problem.tick(0)
    covariances, in_second, errors = problem.covariances, problem.labels == 1, []
    for _, held_out in problem.folds(FOLDS):
        test = np.isin(problem.rows, held_out.rows)
        filters = extremes(csp(*(mean_of(covariances, side & ~test) for side in (~in_second, in_second)))[1], 3)
        features = np.log(variances(covariances, filters))
        errors.append(
            np.mean(ShrinkageLDA().fit(features[~test], in_second[~test]).predict(features[test]) != in_second[test])
        )
    return float(np.mean(errors) + 0.1 * np.std(errors))


def fit(problem: Problem, method: Method) -> tuple[Problem, Learnt]:
    """Chooses classes, band and interval, and learns, from the problem's rows alone. Plain CSP compares the pairs."""
    assert method.learn
    problem.tick(0)
    subsets = [problem.classes] if method.many_classes else list(combinations(problem.classes, 2))
    lowest_hz = _LOWEST_MOTOR_HZ if method.motor_only else _LOWEST_HZ
    candidates = [_with_band_and_interval(problem.among(classes), lowest_hz) for classes in subsets]
    chosen = min(candidates, key=_loss) if len(candidates) > 1 else candidates[0]
    return chosen, method.learn(chosen).compacted()
