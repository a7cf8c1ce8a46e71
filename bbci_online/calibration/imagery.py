"""Calibration on cued imagery: a model, and an accuracy for which everything was chosen inside the folds."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from bbci_online.calibration import recipe
from bbci_online.calibration.artifacts import without_artifacts
from bbci_online.calibration.channels import training_channels
from bbci_online.calibration.cues import all_cues, consecutive, resolve_classes
from bbci_online.calibration.job import Calibration, Job
from bbci_online.calibration.learnt import Learnt
from bbci_online.calibration.maps import Maps
from bbci_online.calibration.methods.registry import Method
from bbci_online.calibration.prior import Prior
from bbci_online.calibration.problem import Knowledge, Problem
from bbci_online.calibration.summary import Validation
from bbci_online.calibration.trials import IMAGERY, Trials
from bbci_online.classifiers.base import unit_scale
from bbci_online.classifiers.readouts import decide
from bbci_online.dsp.statistics import bits_per_decision
from bbci_online.errors import BbciError, unknown

LEAST_TRIALS = 5
_MOST_CLASSES = 6
_DISTURBANCE_PIECES = 100


def calibrate_imagery(job: Job, method: Method) -> Calibration:
    settings, codes = job.settings, resolve_classes(job.recordings, job.classes)
    channels, warnings = training_channels(job.recordings, settings, method.motor_only)
    job.warnings.extend(warnings)
    job.progress(0.0, "Rejecting artifacts")
    cues = all_cues(job.recordings, codes, (settings.interval_s or IMAGERY)[1], settings.groups)
    trials, rejection = without_artifacts(Trials.cut(cues, channels, settings), settings, method.uses_groups)
    classes = _usable_classes(job, trials, list(codes))
    knowledge = _knowledge(job, trials, {name: codes[name] for name in classes}, method)
    whole = Problem(trials, np.arange(len(trials)), classes, settings, knowledge=knowledge).among(classes)
    folds = whole.folds(recipe.FOLDS, method.uses_groups) if settings.cross_validate else []

    def ticking(number: int, doing: str) -> Callable[[float], None]:
        return lambda share: job.progress((number + share) / (len(folds) + 1.2), doing)

    problem, learnt = recipe.fit(
        replace(whole, tick=ticking(0, "Choosing classes, band, interval and filters")), method
    )
    tested = []
    for number, (train, test) in enumerate(folds, 1):
        chosen, fitted = recipe.fit(
            replace(train, tick=ticking(number, f"Cross-validating, fold {number} of {len(folds)}")), method
        )
        test = chosen.on(test.among(chosen.classes).rows)
        tested.append((test.outputs(fitted), test.labels))
    validation = None
    if tested:
        outputs, labels = map(np.concatenate, zip(*tested, strict=True))
        validation = Validation.of(decide(outputs) == labels, labels)
        learnt = learnt.noting(**_best_subset(outputs, labels, problem.classes))
    bands = [bank.band_hz for bank in learnt.banks]
    findings = {
        "classes": problem.classes,
        "band_hz": (min(low for low, _ in bands), max(high for _, high in bands)),
        "interval_s": problem.interval,
        "trials": {name: int(np.sum(trials.labels == name)) for name in codes},
        "chosen": learnt.chosen,
        "validation": validation,
        "maps": Maps.of(problem, learnt),
    }
    return job.finish(findings | rejection.findings(), live_form(problem, learnt, codes))


def live_form(problem: Problem, learnt: Learnt, codes: Mapping[str, str]) -> dict[str, Any]:
    """The model's fields, centred and scaled for the live window."""
    trials, labels = problem.trials, problem.labels
    balance = 1 / np.bincount(labels)[labels]
    whole = learnt.features(trials, problem.interval, problem.rows)
    live = learnt.live_features(trials, problem.interval, problem.rows, problem.settings.window_ms / 1000).mean(axis=0)
    scale = unit_scale(live @ learnt.weights.T, labels) if learnt.readout == "linear" else 1.0
    fields = {
        "classes": {name: codes[name] for name in problem.classes},
        "channels": trials.channels,
        "banks": [bank.model_dump() for bank in learnt.banks],
        "weights": (scale * learnt.weights).tolist(),
        "offsets": (scale * (learnt.weights @ np.average(whole, 0, balance) + learnt.intercepts)).tolist(),
        "readout": learnt.readout,
        "pooled_mean": np.average(live, 0, balance).tolist(),
    }
    # Adapting would pull a lasting condition back to the middle, and so hide it from the first step.
    return fields | ({"adaptation_rate": 0.0} if learnt.readout == "gate" else {})


def _usable_classes(job: Job, trials: Trials, names: list[str]) -> tuple[str, ...]:
    for name in job.settings.use_classes or ():
        if name not in names:
            raise unknown("class", name, names)
    counts = {name: int(np.sum(trials.labels == name)) for name in job.settings.use_classes or names}
    usable = tuple(name for name in counts if counts[name] >= LEAST_TRIALS)
    if len(usable) < len(counts):
        found = ", ".join(f"{number} of '{name}'" for name, number in counts.items())
        problem = f"A class needs {LEAST_TRIALS} clean trials or more; there are {found}."
        if len(usable) < 2:
            raise BbciError(f"{problem} Record more, or add a recording.")
        job.warnings.append(problem)
    if len(usable) > _MOST_CLASSES:
        raise BbciError(
            f"There are {len(usable)} classes, and the limit is {_MOST_CLASSES}. Name fewer with --classes."
        )
    return usable


def _knowledge(job: Job, trials: Trials, codes: Mapping[str, str], method: Method) -> Knowledge:
    settings, interval = job.settings, job.settings.interval_s or IMAGERY
    disturbance = None
    if job.disturbance:
        disturbance = Trials.cut(consecutive(job.disturbance, interval, _DISTURBANCE_PIECES), trials.channels, settings)
    others = [
        Trials.cut(all_cues([other], resolve_classes([other], codes), interval[1]), trials.channels, settings)
        for other in job.others
    ]
    return Knowledge(
        disturbance, others, Prior.for_person(job.recordings) if method.motor_only and settings.prior else None
    )


def _best_subset(outputs: np.ndarray, labels: np.ndarray, classes: tuple[str, ...]) -> dict[str, Any]:
    """Which classes would give the most bits a decision, judged by the cross-validated outputs among them."""

    def bits(subset: tuple[int, ...]) -> float:
        rows = np.isin(labels, subset)
        accuracy = np.mean(np.take(subset, outputs[rows][:, subset].argmax(axis=1)) == labels[rows])
        return bits_per_decision(float(accuracy), len(subset))

    if len(classes) < 3:
        return {}
    subsets = [subset for size in range(2, len(classes) + 1) for subset in combinations(range(len(classes)), size)]
    return {"proposed_classes": [classes[label] for label in max(subsets, key=bits)]}
