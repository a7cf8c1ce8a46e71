"""The records that lie beside the recordings, from which a report can be rebuilt."""

from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from bbci_online.calibration.summary import Summary
from bbci_online.decoding.model import Model, load_model, parse_model
from bbci_online.errors import BbciError
from bbci_online.files.bids import SessionFolder, write_json
from bbci_online.files.brainvision import FORMAT_VERSION
from bbci_online.settings import Settings, first_problem
from bbci_online.tasks.scoring import Score
from bbci_online.version import __version__


class Record(Settings):
    format_version: int = FORMAT_VERSION
    software: str = f"bbci-online {__version__}"

    def save(self, path: Path) -> None:
        write_json(path, self.model_dump(mode="json"))


class RunSettings(Record):
    """Written before the first sample."""

    participant: str
    started: str
    stream: str
    origin: str
    paradigm: dict[str, Any] | None
    cues_from: str | None
    seed: int | None


class RunResult(Record):
    """Written when the run ends, however it does."""

    completed: bool
    score: Score | None
    recovered: bool = False
    """Whether it was written afterwards, because the program did not live to do so."""


class TrainingResult(Record):
    summary: Summary


RecordType = TypeVar("RecordType", bound=Record)


def load_record(kind: type[RecordType], path: Path) -> RecordType | None:
    """None if there is no such file, as after a crash."""
    if not path.is_file():
        return None
    try:
        record = kind.model_validate_json(path.read_bytes())
    except ValidationError as error:
        raise BbciError(
            f"'{path}' is damaged or from a later release: {first_problem(error)}. "
            "Upgrade bbci-online, or move it away."
        ) from None
    if record.format_version > FORMAT_VERSION:
        raise BbciError(
            f"'{path}' has format {record.format_version}, and this release reads {FORMAT_VERSION}. "
            "Upgrade bbci-online."
        )
    return record


def load_successors(header: Path, first: Model) -> dict[int, Model]:
    """The models that took over during a co-adaptive run, if `header` is such a run and `first` its first model."""
    runs = [
        run for folder in SessionFolder.all_under(header) for run in folder.runs() if run.header.stem == header.stem
    ]
    if (
        not runs
        or not (path := runs[0].side("models.jsonl")).is_file()
        or load_model(runs[0].side("model.json")) != first
    ):
        return {}
    lines = path.read_bytes().split(b"\n")[:-1]
    return {number: parse_model(line, path) for number, line in enumerate(lines, 1)}
