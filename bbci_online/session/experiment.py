"""One participant on one connection: runs, trainings and the files they leave."""

import logging
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Self

import numpy as np

from bbci_online.calibration.settings import TrainingSettings
from bbci_online.calibration.training import Calibration, Progress, calibrate
from bbci_online.decoding.decoder import Decoder
from bbci_online.decoding.model import Model
from bbci_online.eeg.markers import class_lookup, marker_key
from bbci_online.errors import BbciError
from bbci_online.files.bids import RunFiles, SessionFolder
from bbci_online.files.reading import read_recordings
from bbci_online.files.recorder import Recorder
from bbci_online.files.results import RunResult, RunSettings, TrainingResult
from bbci_online.session.controls import Controls, Display
from bbci_online.session.engine import Engine, Plan
from bbci_online.session.sources import Source
from bbci_online.tasks.base import Context, TaskSettings
from bbci_online.tasks.calibration import CalibrationSettings
from bbci_online.tasks.registry import TASKS
from bbci_online.tasks.scoring import Score

if TYPE_CHECKING:
    from bbci_online.session.publisher import Publisher

_log = logging.getLogger(__name__)
_CUED_TRIAL_S = 3.5


@dataclass(frozen=True)
class FinishedRun:
    paradigm: TaskSettings | None
    score: Score | None
    files: RunFiles | None
    completed: bool


class Experiment:
    """Its methods block, one at a time; `controls` and `display` reach a run from other threads."""

    def __init__(
        self,
        source: Source,
        root: Path | None,
        participant: str = "01",
        seed: int | None = None,
        publisher: "Publisher | None" = None,
    ) -> None:
        """Takes over closing the source. With no `root`, nothing is recorded."""
        self.source, self.root, self.participant, self.seed = source, root, participant, seed
        self.controls, self.display = Controls(), Display()
        self.model: Model | None = None
        self.calibration: Calibration | None = None
        self.runs: list[FinishedRun] = []
        self.folder: SessionFolder | None = None
        self.report: Path | None = None
        self.cues = "auto"
        """Where targets come from: markers, own, or auto."""
        self.classes: Mapping[str, str] | None = None
        """The markers of the classes, where they are not our own."""
        self.patience_s = math.inf
        self._rng = np.random.default_rng(seed)
        self._publisher = publisher

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self.source.close()
        if self._publisher:
            self._publisher.close()
            self._publisher = None

    def use_model(self, model: Model) -> None:
        """Refuses at once a model that does not fit the source."""
        if not self.source.is_control:
            self._decoder(model)
        self.model = model

    def record(self, duration_s: float = math.inf) -> FinishedRun:
        return self._run(Plan(duration_s=duration_s), "recording")

    def decode(self, duration_s: float = math.inf) -> FinishedRun:
        """Publishes the control value, with no task."""
        return self._run(Plan(decoder=self._decoder(self.model), duration_s=duration_s), "online")

    def run_task(self, paradigm: TaskSettings) -> FinishedRun:
        kind = TASKS[paradigm.task]
        decoder = self._decoder(self.model) if kind.needs_model and not self.source.is_control else None
        if decoder:
            classes = dict(decoder.model.classes)
        else:
            names = paradigm.classes if isinstance(paradigm, CalibrationSettings) else ("left", "right")
            classes = {name: name for name in names}
        cue_classes = self._cue_classes(classes) if kind.takes_cues else {}
        cued_trial_s = max(_CUED_TRIAL_S, decoder.model.interval_s[1] if decoder else 0) if cue_classes else None
        task = kind(paradigm, Context(tuple(classes), self._rng, cued_trial_s))
        # Nobody needs to watch a simulated participant calibrate in real time.
        plan = Plan(task, decoder, cue_classes, patience_s=self.patience_s, hurry=not kind.needs_model)
        return self._run(plan, task.name, paradigm)

    def training_recordings(self, feedback_too: bool = True) -> list[Path]:
        return [
            run.files.header
            for run in self.runs
            if run.files and run.score and run.score.trials and run.paradigm
            if TASKS[run.paradigm.task].takes_cues and (feedback_too or isinstance(run.paradigm, CalibrationSettings))
        ]

    def train(
        self, settings: TrainingSettings, paths: Sequence[Path] | None = None, progress: Progress = lambda *_: None
    ) -> Calibration:
        """On the given recordings, or on all of this experiment's trials so far. The new model takes over."""
        paths = self.training_recordings() if paths is None else paths
        if not paths:
            raise BbciError("There are no trials to train on. Run a calibration first, or load a recording.")
        recordings = read_recordings(paths)
        present = {marker_key(marker.label) for recording in recordings for marker in recording.markers}
        calibrations = [run.paradigm for run in self.runs if isinstance(run.paradigm, CalibrationSettings)]
        cued = {name: name for paradigm in calibrations for name in paradigm.classes if marker_key(name) in present}
        calibration = calibrate(recordings, self.classes or cued or None, settings, progress)
        self.use_model(calibration.model)
        self.calibration = calibration
        if folder := self._session_folder():
            number = len(list(folder.side_folder.glob("*_training-*_model.json"))) + 1
            calibration.model.save(folder.side(f"training-{number:02}_model.json"))
            TrainingResult(summary=calibration.summary).save(folder.side(f"training-{number:02}_summary.json"))
        return calibration

    def write_report(self) -> Path | None:
        from bbci_online.report.session import write_session_report

        self.report = write_session_report(self.folder) if self.folder else None
        return self.report

    def _decoder(self, model: Model | None) -> Decoder:
        if model is None:
            raise BbciError("Feedback needs a model. Train one first, or give one with --model.")
        return Decoder(model, self.source.description.channel_names, self.source.description.sfreq)

    def _cue_classes(self, classes: Mapping[str, str]) -> dict[str, str]:
        """Class by marker key if the task is to follow the marker stream, else nothing."""
        source = self.source
        lookup = class_lookup({name: (self.classes or {}).get(name, code) for name, code in classes.items()})
        if self.cues == "markers" and source.marker_stream is None:
            raise BbciError(
                f"There is no marker stream '{source.description.name}-markers' to take cues from. "
                "Name it with 'markers:' in an amplifier config, or use --cues own."
            )
        if self.cues == "own" or source.marker_stream is None:
            return {}
        sent = {marker_key(label) for label in source.description.marker_labels}
        if self.cues == "auto" and source.description.origin == "replay" and not sent & lookup.keys():
            _log.warning("The replay has no markers for %s, so the targets are random.", " or ".join(classes))
            return {}
        _log.info("The targets follow the marker stream '%s'.", source.marker_stream)
        return lookup

    def _session_folder(self) -> SessionFolder | None:
        if self.folder is None and self.root is not None:
            self.folder = SessionFolder.create(self.root, self.participant)
        return self.folder

    def _open_recorder(self, plan: Plan, name: str, paradigm: TaskSettings | None) -> Recorder | None:
        if (folder := self._session_folder()) is None:
            return None
        description, started = self.source.description, datetime.now(UTC)
        files = folder.new_run(name, started)
        RunSettings(
            participant=self.participant,
            started=started.isoformat(timespec="seconds"),
            stream=description.name,
            origin=description.origin,
            paradigm=paradigm.model_dump(mode="json") if paradigm else None,
            cues_from=self.source.marker_stream if plan.cue_classes else None,
            seed=self.seed,
        ).save(files.side("settings.json"))
        if plan.decoder:
            plan.decoder.model.save(files.side("model.json"))
        return Recorder(files, description.channels, description.sfreq, started, self.source.mains_hz)

    def _publisher_for(self, plan: Plan) -> "Publisher | None":
        if self.source.publishes and (plan.task or plan.decoder):
            from bbci_online.session.publisher import Publisher

            self._publisher = self._publisher or Publisher(self.source.description.name)
            if plan.decoder:
                self._publisher.announce_control(plan.decoder.model.output_names)
        return self._publisher

    def _run(self, plan: Plan, name: str, paradigm: TaskSettings | None = None) -> FinishedRun:
        publisher, recorder = self._publisher_for(plan), self._open_recorder(plan, name, paradigm)
        try:
            Engine(self.source, plan, self.controls, self.display, recorder, publisher).run()
        finally:
            score, completed = (plan.task.score(), plan.task.done) if plan.task else (None, True)
            self.runs.append(FinishedRun(paradigm, score, recorder.files if recorder else None, completed))
            if plan.decoder:
                self.model = plan.decoder.adapted_model()
            if recorder:
                recorder.close()
                RunResult(completed=completed, score=score).save(recorder.files.side("result.json"))
        return self.runs[-1]
