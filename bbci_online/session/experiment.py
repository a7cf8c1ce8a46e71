"""One participant on one connection: its runs and trainings."""

import logging
import math
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Self

import numpy as np

from bbci_online.calibration.coadaptation import Learner, adapting, first_model
from bbci_online.calibration.job import Calibration, Progress
from bbci_online.calibration.settings import TrainingSettings
from bbci_online.decoding.decoder import Decoder
from bbci_online.decoding.model import Model
from bbci_online.eeg.markers import PRESS, class_lookup
from bbci_online.eeg.recording import Recording
from bbci_online.errors import BbciError
from bbci_online.session.archive import Archive, FinishedRun, outcome
from bbci_online.session.coach import Coach
from bbci_online.session.controls import Controls, Display
from bbci_online.session.cueing import followed_cues
from bbci_online.session.engine import Engine
from bbci_online.session.paradigms import learns_as_it_runs
from bbci_online.session.plan import Plan
from bbci_online.session.realtime import responsive
from bbci_online.session.sources import Source
from bbci_online.session.training import calibrate_files
from bbci_online.simulation.mind import FREE_TEXT
from bbci_online.tasks.base import Context, Task, TaskSettings
from bbci_online.tasks.calibration import CalibrationSettings
from bbci_online.tasks.cursor import CursorTask, TimedSettings
from bbci_online.tasks.registry import TASKS

if TYPE_CHECKING:
    from bbci_online.session.publisher import Publisher

_log = logging.getLogger(__name__)
_CUED_TRIAL_S = 3.5
_CALIBRATION_WORTH_TRIALS = 20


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
        self.source, self.seed = source, seed
        self.archive = None if root is None else Archive(root, participant)
        self.controls, self.display = Controls(), Display()
        self.model: Model | None = None
        self.calibrations: list[Calibration] = []
        self.runs: list[FinishedRun] = []
        self.report: Path | None = None
        self.cues = "auto"
        """Where targets come from: markers, own, or auto."""
        self.classes: Mapping[str, str] | None = None
        """The markers of the classes, where they are not our own."""
        self.patience_s = math.inf
        self._rng = np.random.default_rng(seed)
        self._publisher = publisher
        self._learner: Learner | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self.source.close()
        if self._publisher:
            self._publisher.close()
            self._publisher = None

    def resume(self) -> None:
        """Goes on in the participant's latest session, with its runs and its latest model."""
        if self.archive:
            self.runs, self.calibrations = self.archive.reopen()
            if model := self.archive.latest_model():
                self.use_model(model)

    def use_model(self, model: Model) -> None:
        """Refuses at once a model that does not fit the source."""
        if not self.source.is_control:
            self._decoder(model)
        self.model, self._learner = model, None

    def record(self, duration_s: float = math.inf) -> FinishedRun:
        return self._run(Plan(duration_s=duration_s), "recording")

    def decode(self, duration_s: float = math.inf) -> FinishedRun:
        """Publishes the control value, with no task."""
        return self._run(Plan(decoder=self._decoder(self.model), duration_s=duration_s), "online")

    def run_task(self, paradigm: TaskSettings) -> FinishedRun:
        kind, source = TASKS[paradigm.task], self.source
        if source.is_control and kind.takes_presses:
            raise BbciError(f"'{paradigm.task}' needs EEG, which accuracy=P has none of. Simulate 'good' instead.")
        coach = self._coach(paradigm) if learns_as_it_runs(paradigm) and not source.is_control else None
        decoder = self._decoder(self.model) if kind.needs_model and not source.is_control else None
        if decoder and (decoder.model.kind == "readiness") != (kind.model_kind == "readiness"):
            remedy = "with --method readiness, on key presses" if kind.takes_presses else "on imagined movements"
            raise BbciError(f"'{paradigm.task}' cannot use a {decoder.model.kind} model. Train one {remedy}.")
        names = paradigm.classes if isinstance(paradigm, CalibrationSettings) else ("left", "right")
        own = {name: PRESS * kind.takes_presses + name for name in names}
        classes = dict(decoder.model.classes) if decoder else own
        codes = {name: (self.classes or {}).get(name, code) for name, code in classes.items()}
        cue_classes = followed_cues(source, codes, self.cues, bool(self.classes)) if kind.takes_cues else {}
        cued_trial_s = max(_CUED_TRIAL_S, decoder.model.interval_s[1] if decoder else 0) if cue_classes else None
        unattended = source.is_simulated and (not source.is_paced or self.patience_s < math.inf)
        intended = FREE_TEXT if source.is_simulated else None
        context = Context(tuple(classes), self._rng, cued_trial_s, self._accuracy(), intended, unattended)
        task = kind.create(paradigm, context)
        plan = Plan(
            task,
            decoder,
            coach,
            cue_classes,
            class_lookup(codes) | {PRESS + name: name for name in codes} if kind.takes_presses else {},
            patience_s=self.patience_s,
            # Nobody needs to watch a simulated participant calibrate in real time.
            hurry=not kind.needs_model,
            publish_text=getattr(paradigm, "publish_text", False),
        )
        return self._run(plan, task.name, paradigm)

    def _runs_of(self, kind: type) -> list[FinishedRun]:
        return [run for run in self.runs if run.score and run.paradigm and issubclass(TASKS[run.paradigm.task], kind)]

    def training_recordings(self, method: str = "", feedback_too: bool = True) -> list[Path]:
        """The starter model needs no trials, so any run will do for it."""
        return [
            run.files.header
            for run in self._runs_of(Task)
            if run.files and run.score and (kind := TASKS[run.score.task]) and run.score.duration_s
            if method == "starter"
            or (run.score.trials and (kind.takes_presses if method == "readiness" else kind.takes_cues))
            if feedback_too or not kind.needs_model
        ]

    def train(
        self,
        settings: TrainingSettings,
        paths: Sequence[Path] | None = None,
        progress: Progress = lambda *_: None,
        feedback_too: bool = True,
    ) -> Calibration:
        """On the given recordings, or on this experiment's trials so far. The new model takes over."""
        is_own = paths is None
        if not (paths := self.training_recordings(settings.method, feedback_too) if paths is None else paths):
            raise BbciError("There are no trials to train on. Run a calibration first, or load a recording.")
        if settings.method == "icsp" and not settings.disturbance:
            eyes = [
                str(run.files.header) for run in self.runs if run.files and run.paradigm and run.paradigm.task == "eyes"
            ]
            settings = settings.model_copy(update={"disturbance": tuple(eyes)})
        if self.source.is_recorded:
            # Joined anew, their trials could not be recognised as part of the prior.
            settings = settings.model_copy(update={"prior": False})
        classes = self._own_classes() if is_own and settings.method != "readiness" else None
        calibration = calibrate_files(paths, classes or self.classes, settings, progress)
        if self.archive:
            self.archive.keep(calibration)
        self.use_model(calibration.model)
        self.calibrations.append(calibration)
        return calibration

    def _own_classes(self) -> dict[str, str]:
        """Those of the calibrations so far; else those that feedback was given on."""
        calibrations = [run.paradigm for run in self.runs if isinstance(run.paradigm, CalibrationSettings)]
        names = [name for paradigm in calibrations for name in paradigm.classes] or list(
            self.model.classes if self.model else ()
        )
        return {name: name for name in names if not self.classes or name in self.classes}

    def write_report(self) -> Path | None:
        from bbci_online.report.session import write_session_report

        self.report = write_session_report(self.archive.folder) if self.archive and self.archive.folder else None
        return self.report

    def _accuracy(self) -> float | None:
        """Of binary decisions: in the cursor runs so far, with the calibration's counting as a few trials."""
        scores = [run.score for run in self._runs_of(CursorTask) if run.score and run.score.hits is not None]
        hits, trials = (
            sum(score.hits or 0 for score in scores),
            sum(score.trials - (score.timeouts or 0) for score in scores),
        )
        if self.model and self.model.accuracy:
            return (hits + _CALIBRATION_WORTH_TRIALS * self.model.accuracy) / (trials + _CALIBRATION_WORTH_TRIALS)
        return hits / trials if trials else None

    def _decoder(self, model: Model | None) -> Decoder:
        if model is None:
            raise BbciError("Feedback needs a model. Train one first, or give one with --model.")
        return Decoder(model, self.source.description.channel_names, self.source.description.sfreq)

    def _coach(self, paradigm: TimedSettings) -> Coach:
        description = self.source.description
        if not self.controls.adapt:
            _log.warning("Adaptation is off, so the decoder learns nothing in this run.")
        cap = Recording(np.empty((0, len(description.channels))), description.sfreq, description.channels)
        self._learner = self._learner or Learner(self.model or first_model(cap, paradigm.classes))
        self.model = self._learner.model
        return Coach(self._learner, paradigm.learning == "patches", description, waits=not self.source.is_paced)

    def _publisher_for(self, plan: Plan) -> "Publisher | None":
        if self.source.publishes and (plan.task or plan.decoder):
            from bbci_online.session.publisher import Publisher

            self._publisher = self._publisher or Publisher(self.source.description.name)
            self._publisher.announce_text(plan.publish_text)
            if plan.decoder:
                self._publisher.announce_control(plan.decoder.model.output_names)
        return self._publisher

    def _run(self, plan: Plan, name: str, paradigm: TaskSettings | None = None) -> FinishedRun:
        with ExitStack() as stack:
            publisher = self._publisher_for(plan)
            recorder = None
            if self.archive:
                recorder = stack.enter_context(self.archive.recording(self.source, plan, name, paradigm, self.seed))
            stack.enter_context(responsive())
            try:
                Engine(self.source, plan, self.controls, self.display, recorder, publisher).run()
            finally:
                score, completed = outcome(plan)
                self.runs.append(FinishedRun(paradigm, score, recorder.files if recorder else None, completed))
                if plan.coach and self._learner:
                    plan.coach.close()
                    self.model = adapting(self._learner.model)
                elif plan.decoder:
                    self.model = plan.decoder.adapted_model()
        return self.runs[-1]
