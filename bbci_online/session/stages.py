"""Running a protocol's stages one after another."""

import logging
from collections.abc import Callable, Sequence

from bbci_online.calibration.job import Progress
from bbci_online.calibration.settings import TrainingSettings
from bbci_online.errors import BbciError
from bbci_online.session.experiment import Experiment
from bbci_online.session.paradigms import Protocol, Stage, load_task
from bbci_online.tasks.base import TaskSettings
from bbci_online.tasks.registry import TASKS

_log = logging.getLogger(__name__)


def preparation(experiment: Experiment, protocol: Protocol) -> tuple[Stage, ...]:
    """The calibration and training that a simulated participant with no model needs first."""
    if not protocol.needs_model or experiment.model or experiment.source.is_control:
        return ()
    if experiment.source.is_recorded:
        raise BbciError(
            "A recorded participant has too few trials to calibrate on. "
            "Train on other recordings of theirs, and give --model."
        )
    _log.info("No model is given, so the simulated participant is calibrated first.")
    if any(isinstance(stage, TaskSettings) and TASKS[stage.task].takes_presses for stage in protocol.stages):
        return load_task("tapping"), TrainingSettings(method="readiness")
    return load_task("calibration", break_s=0), TrainingSettings()


def remaining(experiment: Experiment, stages: Sequence[Stage]) -> Sequence[Stage]:
    """Without the first stages that a resumed experiment has behind it."""
    tasks = [run.paradigm.task for run in experiment.runs if run.paradigm and run.completed]
    done = tasks + ["training"] * len(experiment.calibrations)
    for number, stage in enumerate(stages):
        if (name := stage.task if isinstance(stage, TaskSettings) else "training") not in done:
            return stages[number:]
        done.remove(name)
    return ()


def run_stages(
    experiment: Experiment,
    stages: Sequence[Stage],
    progress: Progress = lambda *_: None,
    on_stage: Callable[[Stage], None] = lambda _: None,
) -> None:
    """Until the last, or until the operator stops."""
    for stage in stages:
        if experiment.controls.stop.is_set():
            return
        if (
            isinstance(stage, TaskSettings)
            and experiment.source.is_gone
            and experiment.source.description.origin == "replay"
        ):
            _log.warning("The replay has ended, so %s and what follows it are left out.", stage.task)
            return
        on_stage(stage)
        if isinstance(stage, TaskSettings):
            _log.info("Running %s.", stage.task)
            run = experiment.run_task(stage)
            _log.info("%s: %s.", stage.task, run.score and run.score.line(experiment.source.is_simulated))
        elif not experiment.source.is_control:
            summary = experiment.train(stage, progress=progress).summary
            _log.info("%s: %s. %s", " against ".join(summary.classes), summary.headline, summary.verdict)
