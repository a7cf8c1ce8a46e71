"""The default: several simple decoders, averaged while trials are few and weighted as they grow."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bbci_online.calibration.learnt import Learnt, power_bank, weighted_sum
from bbci_online.calibration.methods.plain import csp
from bbci_online.calibration.prior import BANDS, CHANNELS, Prior
from bbci_online.calibration.problem import Problem
from bbci_online.classifiers.lda import ShrinkageLDA
from bbci_online.classifiers.stacking import stacking_weights
from bbci_online.dsp.filters import Band
from bbci_online.eeg.channels import channel_key
from bbci_online.eeg.positions import grid_points
from bbci_online.spatial.csp import csp as csp_filters
from bbci_online.spatial.csp import extremes
from bbci_online.spatial.patches import CSPPatches
from bbci_online.spatial.tangent import as_filters, recentring, ridge_weights, tangent_matrices

_WEIGHING_FROM_TRIALS = 40
_PULL_TRIALS = 20.0
_MOST_DIMENSIONS = 24
_LEAST_STRIP_CHANNELS = 9
_LEAST_PATCH_CHANNELS = 6


def _bands(problem: Problem) -> tuple[Band, ...]:
    return (problem.settings.band_hz,) if problem.settings.band_hz else BANDS


def _patches(problem: Problem) -> Learnt:
    settings = problem.settings
    spatial = CSPPatches(
        problem.trials.channels, settings.centres, settings.patch_form or "small", settings.filters_per_class or 3
    )
    banks = [replace(problem, band=band).bank(spatial) for band in _bands(problem)]
    return problem.classify(*banks, classifier=ShrinkageLDA(0.5) if settings.classifier == "lda" else None)


def _subspace(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """(channels, dimensions), and the covariances in it: the motor strip, else all channels, or CSP's ends of many."""
    channels, strip = problem.trials.channels, {channel_key(name) for name in CHANNELS}
    on_strip = [index for index in grid_points(channels) if channel_key(channels[index]) in strip]
    if len(on_strip) >= _LEAST_STRIP_CHANNELS:
        covariances = problem.trials.covariances_among(on_strip, problem.band, problem.interval)
        return np.eye(len(channels))[:, on_strip], covariances[problem.rows]
    covariances = problem.covariances
    if len(channels) <= _MOST_DIMENSIONS:
        return np.eye(len(channels)), covariances
    means = (covariances[problem.labels == label].mean(axis=0) for label in (0, 1))
    ends = extremes(csp_filters(*means)[1], _MOST_DIMENSIONS // 2)
    return ends, ends.T @ covariances @ ends


def _tangent(problem: Problem) -> Learnt:
    whiteners, tangents = [], []
    for part in (replace(problem, band=band) for band in _bands(problem)):
        subspace, covariances = _subspace(part)
        whiten = recentring(covariances)
        whiteners.append(subspace @ whiten)
        tangents.append(tangent_matrices(covariances, whiten).reshape(len(covariances), -1))
    flat = ridge_weights(np.hstack(tangents), problem.labels == 1, _ridge(len(problem.rows)))
    matrices = np.split(flat, np.cumsum([part.shape[1] for part in tangents])[:-1])
    found = [
        as_filters(matrix.reshape(whiten.shape[1], -1), whiten)
        for matrix, whiten in zip(matrices, whiteners, strict=True)
    ]
    banks = [power_bank(band, filters) for band, (filters, _) in zip(_bands(problem), found, strict=True)]
    return Learnt(banks, np.concatenate([values for _, values in found])[None], np.zeros(1))


def _ridge(n_trials: int) -> float:
    """The penalty is one trial's variance, so it fades as trials grow."""
    return 1 / n_trials


def _members(problem: Problem) -> dict[str, Callable[[Problem], Learnt]]:
    channels, prior = problem.trials.channels, problem.knowledge.prior
    members: dict[str, Callable[[Problem], Learnt]] = {"tangent": _tangent}
    if len(grid_points(channels)) >= _LEAST_PATCH_CHANNELS:
        members["patches"] = _patches
    if prior and not problem.settings.band_hz and Prior.sign(channels, problem.classes):
        members["prior"] = lambda part: prior.fitted(part.trials, part.interval, part.rows, part.classes)
    if len(problem.rows) >= _WEIGHING_FROM_TRIALS or "patches" not in members:
        members["csp"] = csp
    return members


def auto(problem: Problem) -> Learnt:
    members = _members(problem)

    def learn_all(part: Problem) -> list[Learnt]:
        balance = 1 / np.bincount(part.labels)[part.labels]
        return [learn(part).centred(part.trials, part.interval, part.rows, balance) for learn in members.values()]

    shares = np.full(len(members), 1 / len(members))
    if len(problem.rows) >= _WEIGHING_FROM_TRIALS:
        folds, held_out = problem.quickly().folds(5), []
        for number, (train, test) in enumerate(folds):
            problem.tick(number / (len(folds) + 1))
            held_out.append(np.hstack([test.outputs(learnt) for learnt in learn_all(train)]))
        in_second = np.concatenate([test.labels == 1 for _, test in folds])
        shares = stacking_weights(np.vstack(held_out), in_second, _PULL_TRIALS)
    learnt = weighted_sum(learn_all(problem), shares).noting(
        shares=dict(zip(members, shares.round(2).tolist(), strict=True))
    )
    prior = problem.knowledge.prior
    return learnt.noting(prior_without=prior.left_out) if prior and prior.left_out and "prior" in members else learnt
