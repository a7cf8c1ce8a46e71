"""Reruns the papers' experiments, as far as the data allow: python -m tools.bench_papers [PART...]"""

import sys
from dataclasses import replace

import numpy as np
from joblib import Parallel, delayed
from sklearn.pipeline import make_pipeline
from threadpoolctl import threadpool_limits

from bbci_online import Recording, read_recording, train
from bbci_online.calibration.cues import all_cues, consecutive
from bbci_online.calibration.settings import TrainingSettings
from bbci_online.calibration.trials import IMAGERY, Trials
from bbci_online.classifiers.lda import ShrinkageLDA
from bbci_online.dsp.statistics import bits_per_decision
from bbci_online.eeg.positions import grid_points
from bbci_online.spatial.base import as_covariances
from bbci_online.spatial.committees import EnsembleCSP, TwoStepCSP
from bbci_online.spatial.csp import CSP, csp
from bbci_online.spatial.multiclass import three_class_error_bounds
from bbci_online.spatial.penalised import InvariantCSP
from tools import physionet
from tools.bench_cohort import compare

WITH_EXTRA_RUNS = ("S001", "S015")
ALPHA_FACTORS = (0, 0.5, 1, 2)
_MU = (8.0, 14.0)


def group_simulation(two_step: bool, shift: float, seed: int) -> tuple[float, float]:
    """Brandl et al., section II.D: the accuracy of one CSP classifier, and of the committee."""
    rng = np.random.default_rng(seed)
    groups = np.repeat([0, 1, 2], [320, 80, 80] if two_step else 160)
    labels, training = np.arange(480) % 2, np.arange(480) // 2 % 2 == 0
    spreads = np.sqrt(rng.uniform(0, 10, (3, 2, 2)) + shift * np.arange(3)[:, None, None])[groups, labels]
    mixing = np.linalg.qr(rng.normal(size=(2, 2)))[0]
    epochs = mixing @ (spreads[:, :, None] * rng.normal(size=(480, 2, 100))) + rng.normal(0, np.sqrt(2), (480, 2, 100))
    covariances = as_covariances(epochs)
    values, filters = csp(*(covariances[training & (labels == label)].mean(axis=0) for label in (0, 1)))
    best = filters[:, np.abs(values - 0.5).argmax()]
    features = np.log(covariances @ best @ best)[:, None]
    single = ShrinkageLDA().fit(features[training], labels[training]).score(features[~training], labels[~training])
    committee = (TwoStepCSP if two_step else EnsembleCSP)(1)
    committee.fit(covariances[training], labels[training], groups[training] == 2 if two_step else groups[training])
    return single, committee.score(covariances[~training], labels[~training])


def groups() -> None:
    for two_step, paper in ((False, "53 to 62"), (True, "62 to 83")):
        runs = [
            [group_simulation(two_step, 2.5 * step, 100 * step + seed) for seed in range(100)] for step in range(21)
        ]
        means = 100 * np.mean(runs, axis=1)
        name = "two-step" if two_step else "ensemble"
        print(
            f"{name} (paper {paper} %): all shifts {means.mean(axis=0).round(1)}, none {means[0].round(1)}, "
            f"largest {means[-1].round(1)}"
        )


def three_class_error(distance: float) -> float:
    """Of the nearest mean, for three means at the corners of an equilateral triangle."""
    means = distance / np.sqrt(3) * np.exp(2j * np.pi * np.arange(3) / 3)
    points = means[0] + np.random.default_rng(0).normal(size=(400_000, 2)) @ [1, 1j]
    return float(np.mean(np.abs(points[:, None] - means).argmin(axis=1) != 0))


def three_class_recordings(subject: str) -> list[Recording]:
    recordings = []
    for runs, names in (((4, 8, 12), {"T1": "left", "T2": "right"}), ((6, 10, 14), {"T2": "foot"})):
        for recording in map(read_recording, physionet.files(subject, runs)):
            markers = tuple(
                replace(marker, label=names[marker.label]) for marker in recording.markers if marker.label in names
            )
            recordings.append(replace(recording, markers=markers))
    return recordings


def classes() -> None:
    print(
        f"three classes 2.5 apart: error {three_class_error(2.5):.3f}, bounds "
        f"{np.round(three_class_error_bounds(2.5), 3)}"
    )
    for subject in WITH_EXTRA_RUNS:
        recordings = three_class_recordings(subject)
        for method, ar in (("csp", False), ("pairwise", False), ("ovr", False), ("sim", False), ("sim", True)):
            model = train(recordings, method=method, ar_features=ar)
            bits = bits_per_decision(model.accuracy or 0, len(model.classes))
            print(
                f"{subject}, {method}{' with AR' * ar}, {len(model.classes)} classes: {model.accuracy:.0%}, "
                f"{bits:.2f} bits"
            )


def alpha_errors(subject: str) -> np.ndarray:
    """The invariant CSP paper's Fig. 2: the errors of CSP and iCSP as (2, factors), each run held out in turn.

    The first half of the closed-eyes run is the known disturbance. The alpha that is added comes from its second half:
    the five strongest components of what the occipital channels explain of all channels.
    """
    runs = [read_recording(path) for path in physionet.files(subject, (4, 8, 12))]
    closed, names = read_recording(physionet.files(subject, (2,))[0]), runs[0].channel_names
    trials = Trials.cut(all_cues(runs, physionet.CLASSES, IMAGERY[1]), names, TrainingSettings())
    rest = Trials.cut(consecutive([closed], IMAGERY, 100), names, TrainingSettings())
    epochs, resting = (each.filtered(_MU)[:, :, each.times >= IMAGERY[0]] for each in (trials, rest))
    known, later = np.array_split(resting, 2)
    occipital, covariance = (
        [index for index, (_, y) in grid_points(names).items() if y <= -6],
        as_covariances(later).mean(axis=0),
    )
    alpha = np.linalg.solve(covariance[np.ix_(occipital, occipital)], covariance[occipital]).T @ later[:, occipital]
    strongest = np.linalg.eigh(as_covariances(alpha).mean(axis=0))[1][:, -5:]
    alpha, errors = strongest @ strongest.T @ alpha, []
    for test in (trials.groups == group for group in np.unique(trials.groups)):
        added = alpha[np.arange(test.sum()) % len(alpha)]
        for spatial in (CSP(2), InvariantCSP(as_covariances(known).mean(axis=0), 0.5)):
            fitted = make_pipeline(spatial, ShrinkageLDA()).fit(epochs[~test], trials.labels[~test])
            errors.append(
                [1 - fitted.score(epochs[test] + factor * added, trials.labels[test]) for factor in ALPHA_FACTORS]
            )
    return np.reshape(errors, (-1, 2, len(ALPHA_FACTORS))).mean(axis=0)


def invariance() -> None:
    for subject, errors in zip(WITH_EXTRA_RUNS, Parallel(2)(map(delayed(alpha_errors), WITH_EXTRA_RUNS)), strict=True):
        print(
            f"{subject}, error at factors {ALPHA_FACTORS}: CSP {(100 * errors[0]).round()}, iCSP "
            f"{(100 * errors[1]).round()}"
        )


def cohort() -> None:
    compare(["csp", "laplacian", "car", "cspp", "cspp+csp", "scsp", "divcsp", "cssp", "spoc"], with_peers=False)


if __name__ == "__main__":
    with threadpool_limits(1):
        for part in (groups, classes, invariance, cohort):
            if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
                part()
