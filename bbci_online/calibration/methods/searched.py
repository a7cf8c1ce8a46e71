"""The methods whose hyperparameters are chosen by inner cross-validation, on the papers' grids."""

from functools import cache, partial

import numpy as np

from bbci_online.calibration.learnt import Learnt
from bbci_online.calibration.problem import Problem, given_or
from bbci_online.calibration.trials import RhythmBank
from bbci_online.decoding.banks import PowerBank
from bbci_online.errors import BbciError
from bbci_online.spatial.base import mean_of
from bbci_online.spatial.csp import CSP
from bbci_online.spatial.divergence_csp import DivergenceCSP
from bbci_online.spatial.neighbours import FORMS
from bbci_online.spatial.patches import CSPPatches
from bbci_online.spatial.penalised import InvariantCSP, StationaryCSP, nonstationarity

PENALTIES = (0.0, *(2.0**power for power in range(-10, 1)))
ROBUSTNESS = (0.0, 0.0001, 0.001, 0.01, 0.05, 0.1, 0.15, 0.2, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 5.0)
# The paper warns that above 0.5 the cross-validation can look far better than later data.
INVARIANCE = (0.5, 0.4, 0.3, 0.2, 0.1, 0.0)
_SEARCH_ITERATIONS = 6
DELAYS_MS = tuple(range(0, 151, 10))


def patches(problem: Problem, with_csp: bool = False) -> Learnt:
    settings = problem.settings

    @cache
    def global_banks(part: Problem) -> list[RhythmBank]:
        return [part.bank(CSP(settings.filters_per_class))] if with_csp else []

    def learn(part: Problem, form: str) -> Learnt:
        spatial = CSPPatches(part.trials.channels, settings.centres, form, settings.filters_per_class)
        return part.classify(part.bank(spatial), *global_banks(part)).noting(patch_form=form)

    return learn(problem, problem.best(given_or(settings.patch_form, list(FORMS)), learn, n_folds=4))


def stationary(problem: Problem) -> Learnt:
    @cache
    def penalty(part: Problem) -> np.ndarray:
        return nonstationarity(part.covariances, part.labels == 1)

    def learn(part: Problem, strength: float) -> Learnt:
        spatial = StationaryCSP(strength, part.settings.filters_per_class or 3, penalty(part))
        return part.classify(part.bank(spatial)).noting(stationarity=strength)

    return learn(problem, problem.best(given_or(problem.settings.stationarity, PENALTIES), learn))


def invariant(problem: Problem) -> Learnt:
    if problem.knowledge.disturbance is None:
        raise BbciError(
            "icsp needs a recording of what it is to ignore, such as closed eyes. "
            "Give it with --disturbance FILE, or record the paradigm 'eyes' first."
        )
    disturbance = problem.knowledge.disturbance.covariances(problem.band, problem.interval).mean(axis=0)

    def learn(part: Problem, share: float) -> Learnt:
        spatial = InvariantCSP(disturbance, share, part.settings.filters_per_class or 2)
        return part.classify(part.bank(spatial)).noting(invariance=share)

    return learn(problem, problem.best(given_or(problem.settings.invariance, INVARIANCE), learn, by_margin=False))


def divergence(problem: Problem) -> Learnt:
    """Searches the robustness first, and then the regularisation."""
    settings = problem.settings
    toward = "subjects" if problem.knowledge.others and settings.toward == "none" else settings.toward
    if toward == "subjects" and not problem.knowledge.others:
        raise BbciError("Regularising toward other subjects needs a recording of each. Give them with --others FILE.")
    others = [
        np.array(
            [
                mean_of(other.covariances(problem.band, problem.interval), other.labels == name)
                for name in problem.classes
            ]
        )
        for other in problem.knowledge.others
    ]

    def learn(part: Problem, option: tuple[float, float]) -> Learnt:
        spatial = DivergenceCSP(
            settings.divergence, option[0], toward, option[1], others, settings.filters_per_class or 3
        )
        if toward != "none" and part is not problem:
            # Two grids are searched, and a rough optimum is enough to rank their values.
            spatial.set_params(max_iterations=_SEARCH_ITERATIONS)
        return part.classify(part.bank(spatial))

    powers = given_or(settings.robustness, ROBUSTNESS) if settings.divergence in ("beta", "gamma") else [0.0]
    shares = given_or(settings.regularisation, PENALTIES) if toward != "none" else [0.0]
    power = problem.best([(power, shares[0]) for power in powers], learn)[0]
    option = problem.best([(power, share) for share in shares], learn)
    return learn(problem, option).noting(
        divergence=settings.divergence, robustness=power, toward=toward, regularisation=option[1]
    )


def spatio_spectral(problem: Problem) -> Learnt:
    sfreq = problem.trials.sfreq

    def learn(part: Problem, delay: int) -> Learnt:
        covariances = part.trials.covariances(part.band, part.interval, delay)[part.rows]
        filters = CSP(part.settings.filters_per_class).fit(covariances, part.labels).filters_.T
        direct, delayed = np.split(filters, 2, axis=1) if delay else (filters, np.empty(0))
        bank = PowerBank(
            band_hz=part.band, filters=direct.tolist(), delayed_filters=delayed.tolist(), delay_s=delay / sfreq
        )
        return part.classify(bank).noting(delay_ms=round(1000 * delay / sfreq, 2))

    delays = sorted({round(ms * sfreq / 1000) for ms in given_or(problem.settings.delay_ms, DELAYS_MS)})
    return learn(problem, problem.best(delays, learn))


patches_and_csp = partial(patches, with_csp=True)
