"""Experiments with simulated participants, for the benchmarks."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from bbci_online.calibration.settings import TrainingSettings
from bbci_online.session.connecting import simulated
from bbci_online.session.experiment import Experiment
from bbci_online.session.paradigms import load_task
from bbci_online.tasks.scoring import Score


def unrecorded(user: str, seed: int) -> Experiment:
    return Experiment(simulated([user], seed, fast=True), None, seed=seed)


@contextmanager
def calibrated(
    user: str, seed: int, task: str = "calibration", method: str = "auto", **options: Any
) -> Iterator[Experiment]:
    """Only the calibration is recorded."""
    with (
        tempfile.TemporaryDirectory() as folder,
        Experiment(simulated([user], seed, fast=True), Path(folder), seed=seed) as experiment,
    ):
        experiment.run_task(load_task(task, **options))
        experiment.train(TrainingSettings(method=method))
        experiment.archive = None
        yield experiment


def score(experiment: Experiment, task: str, **options: Any) -> Score:
    result = experiment.run_task(load_task(task, **options)).score
    assert result
    return result
