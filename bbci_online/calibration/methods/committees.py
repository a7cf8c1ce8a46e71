"""The methods for groups of trials, and for more than two classes."""

from itertools import combinations

import numpy as np

from bbci_online.calibration.learnt import Learnt, power_bank, side_by_side
from bbci_online.calibration.problem import Problem
from bbci_online.classifiers.registry import make_classifier
from bbci_online.decoding.banks import AutoregressionBank
from bbci_online.spatial.committees import Committee, EnsembleCSP, PairwiseCSP, TwoStepCSP
from bbci_online.spatial.multiclass import OneVersusRestCSP, SimultaneousCSP

_AR_BAND = (7.0, 30.0)
_AR_LAG_S = 0.01


def _by_group(problem: Problem, kind: type[Committee]) -> tuple[Learnt, Committee]:
    committee = kind(2 * (problem.settings.filters_per_class or 3), make_classifier(problem.settings.classifier))
    committee.fit(problem.covariances, problem.labels, problem.trials.groups[problem.rows])
    bank = power_bank(problem.band, committee.filters_)
    return Learnt([bank], committee.coef_, committee.intercept_, committee.readout), committee


def ensemble(problem: Problem) -> Learnt:
    learnt, committee = _by_group(problem, EnsembleCSP)
    return learnt.noting(groups=len(committee.members_))


def two_step(problem: Problem) -> Learnt:
    learnt, committee = _by_group(problem, TwoStepCSP)
    return learnt.noting(outlying_group=str(committee.outlier_))


def _classify(problem: Problem, filters: np.ndarray) -> Learnt:
    power = power_bank(problem.band, filters)
    if not problem.settings.ar_features:
        return problem.classify(power)
    lag_s = max(1, round(_AR_LAG_S * problem.trials.sfreq)) / problem.trials.sfreq
    return problem.classify(power, AutoregressionBank(band_hz=_AR_BAND, filters=power.filters, lag_s=lag_s))


def one_versus_rest(problem: Problem) -> Learnt:
    spatial = OneVersusRestCSP(problem.settings.filters_per_class or 2)
    return _classify(problem, spatial.fit(problem.covariances, problem.labels).filters_)


def simultaneous(problem: Problem) -> Learnt:
    spatial = SimultaneousCSP(problem.settings.filters_per_class or 4)
    return _classify(problem, spatial.fit(problem.covariances, problem.labels).filters_)


def pairwise(problem: Problem) -> Learnt:
    committee = PairwiseCSP(2 * (problem.settings.filters_per_class or 2)).fit(problem.covariances, problem.labels)
    pairs = zip(combinations(problem.classes, 2), committee.members_, strict=True)
    members = [_classify(problem.among(pair), filters) for pair, (filters, _) in pairs]
    return side_by_side(members, "vote") if len(members) > 1 else members[0]
