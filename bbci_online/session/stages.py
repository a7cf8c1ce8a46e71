"""Running a protocol's stages one after another."""

import logging
from collections.abc import Callable, Sequence

from bbci_online.calibration.settings import TrainingSettings
from bbci_online.calibration.training import Progress
from bbci_online.session.experiment import Experiment
from bbci_online.session.paradigms import Protocol, Stage, load_task
from bbci_online.tasks.base import TaskSettings

_log = logging.getLogger(__name__)


def preparation(experiment: Experiment, protocol: Protocol) -> tuple[Stage, ...]:
    """The calibration and training that a simulated participant with no model needs first."""
    if not protocol.needs_model or experiment.model or experiment.source.is_control:
        return ()
    _log.info("No model is given, so the simulated participant is calibrated first.")
    return load_task("calibration", break_s=0), TrainingSettings()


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
        on_stage(stage)
        if isinstance(stage, TaskSettings):
            _log.info("Running %s.", stage.task)
            run = experiment.run_task(stage)
            _log.info("%s: %s.", stage.task, run.score and run.score.line())
        elif not experiment.source.is_control:
            summary = experiment.train(stage, progress=progress).summary
            lines = summary.lines()
            _log.info("%s: %s. %s", lines["Classes"], lines["Accuracy"], summary.validation.verdict)
