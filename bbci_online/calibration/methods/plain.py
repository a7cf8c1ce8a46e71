"""The methods with no hyperparameter to search."""

from bbci_online.calibration.learnt import Learnt
from bbci_online.calibration.problem import Problem
from bbci_online.spatial.csp import CSP
from bbci_online.spatial.fixed import CommonAverage, Laplacian
from bbci_online.spatial.spoc import SPoC


def csp(problem: Problem) -> Learnt:
    return problem.classify(problem.bank(CSP(problem.settings.filters_per_class)))


def laplacian(problem: Problem) -> Learnt:
    settings = problem.settings
    return problem.classify(
        problem.bank(Laplacian(problem.trials.channels, settings.centres, settings.filters_per_class))
    )


def common_average(problem: Problem) -> Learnt:
    spatial = CommonAverage(problem.trials.channels, problem.settings.centres, problem.settings.filters_per_class)
    return problem.classify(problem.bank(spatial))


def spoc(problem: Problem) -> Learnt:
    return problem.classify(problem.bank(SPoC(2 * (problem.settings.filters_per_class or 2))))
