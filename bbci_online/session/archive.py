"""What an experiment leaves in its session folder, and what it finds there when it goes on."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from bbci_online.calibration.coadaptation import adapting
from bbci_online.calibration.job import Calibration
from bbci_online.decoding.model import Model, load_model, parse_model
from bbci_online.errors import BbciError
from bbci_online.files.bids import RunFiles, SessionFolder, label
from bbci_online.files.recorder import Recorder
from bbci_online.files.recovery import in_progress
from bbci_online.files.results import RunResult, RunSettings, TrainingResult, load_record
from bbci_online.session.plan import Plan
from bbci_online.session.sources import Source
from bbci_online.tasks.base import TaskSettings
from bbci_online.tasks.registry import TASKS
from bbci_online.tasks.scoring import Score


@dataclass(frozen=True)
class FinishedRun:
    paradigm: TaskSettings | None
    score: Score | None
    files: RunFiles | None
    completed: bool


def outcome(plan: Plan) -> tuple[Score | None, bool]:
    return (plan.task.score(), plan.task.done) if plan.task else (None, True)


class Archive:
    """The session folder is made when the first file needs it."""

    def __init__(self, root: Path, participant: str) -> None:
        self.root, self.participant = root, participant
        self.folder: SessionFolder | None = None

    def _made(self) -> SessionFolder:
        self.folder = self.folder or SessionFolder.create(self.root, self.participant)
        return self.folder

    @contextmanager
    def recording(
        self, source: Source, plan: Plan, name: str, paradigm: TaskSettings | None, seed: int | None
    ) -> Iterator[Recorder]:
        description, started = source.description, datetime.now(UTC)
        files = self._made().new_run(name, started)
        with in_progress(files):
            RunSettings(
                participant=self.participant,
                started=started.isoformat(timespec="seconds"),
                stream=description.name,
                origin=description.origin,
                paradigm=paradigm.model_dump(mode="json") if paradigm else None,
                cues_from=source.marker_stream if plan.cue_classes else None,
                seed=seed,
            ).save(files.side("settings.json"))
            if plan.decoder:
                plan.decoder.model.save(files.side("model.json"))
            recorder = Recorder(files, description.channels, description.sfreq, started, source.mains_hz)
            try:
                yield recorder
            finally:
                recorder.close()
                score, completed = outcome(plan)
                RunResult(completed=completed, score=score).save(files.side("result.json"))

    def keep(self, calibration: Calibration) -> None:
        folder = self._made()
        number = len(list(folder.side_folder.glob("*_training-*_model.json"))) + 1
        calibration.model.save(folder.side(f"training-{number:02}_model.json"))
        TrainingResult(summary=calibration.summary).save(folder.side(f"training-{number:02}_summary.json"))

    def latest_model(self) -> Model | None:
        """Of a training, or the last that a run used."""
        files = self._made().side_folder.glob("*_model*.json*")
        for path in sorted(files, key=lambda path: (path.stat().st_mtime_ns, path.suffix), reverse=True):
            if path.suffix == ".json":
                return load_model(path)
            if lines := path.read_bytes().split(b"\n")[:-1]:
                return adapting(parse_model(lines[-1], path))
        return None

    def reopen(self) -> tuple[list[FinishedRun], list[Calibration]]:
        """Goes on in the participant's latest session."""
        sessions = SessionFolder.all_under(self.root / f"sub-{label(self.participant.strip())}")
        if not sessions:
            raise BbciError(
                f"'{self.root}' holds no session of '{self.participant}' to go on with. Check the folder and the id."
            )
        self.folder, runs, calibrations = sessions[-1], [], []
        for files in self.folder.runs():
            settings, result = (
                load_record(RunSettings, files.side("settings.json")),
                load_record(RunResult, files.side("result.json")),
            )
            if settings and result:
                paradigm = TASKS[settings.paradigm["task"]].Settings(**settings.paradigm) if settings.paradigm else None
                runs.append(FinishedRun(paradigm, result.score, files, result.completed))
        for path in self.folder.trainings():
            if training := load_record(TrainingResult, path):
                calibrations.append(
                    Calibration(load_model(path.with_name(path.name.replace("_summary", "_model"))), training.summary)
                )
        return runs, calibrations


def participant_of(folder: SessionFolder) -> str | None:
    """The id as it was typed."""
    settings = load_record(RunSettings, folder.runs()[-1].side("settings.json"))
    return settings.participant if settings else None
