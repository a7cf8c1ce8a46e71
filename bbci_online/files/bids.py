"""The EEG-BIDS tree: where things go, and the files that describe them."""

import hashlib
import json
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any, Self

from bbci_online.eeg.channels import Channel
from bbci_online.eeg.markers import Marker
from bbci_online.errors import BbciError
from bbci_online.files.brainvision import channel_name, unit_of
from bbci_online.files.escaping import escape
from bbci_online.files.text import write_whole
from bbci_online.version import __version__

DERIVATIVES = Path("derivatives", "bbci-online")
EVENTS_HEADER = "onset\tduration\ttrial_type\tsample\n"
_TYPES = {"eeg": "EEG", "eog": "EOG", "emg": "EMG", "ecg": "ECG", "trigger": "TRIG"}
_README = """Brain-computer interface experiments recorded with bbci-online.

Each run is a BrainVision recording in microvolts. Its timestamps, control trace, model, settings and results are
under derivatives/bbci-online, with the report of each session.
"""


def write_json(path: Path, content: Any) -> None:
    write_whole(path, [json.dumps(content, indent=1, ensure_ascii=False), "\n"])


def write_events(path: Path, markers: Sequence[Marker], sfreq: float) -> None:
    """Markers arrive slightly out of order, and BIDS wants them sorted."""
    write_whole(
        path, [EVENTS_HEADER, *(event_row(marker, sfreq) for marker in sorted(markers, key=lambda item: item.sample))]
    )


def label(text: str) -> str:
    """BIDS allows letters and digits only; a checksum keeps apart ids that differ in the rest."""
    plain = re.sub(r"[^A-Za-z0-9]", "", text)[:32]
    return plain if plain == text else f"{plain}x{hashlib.sha256(text.encode(errors='replace')).hexdigest()[:6]}"


def event_row(marker: Marker, sfreq: float) -> str:
    duration = marker.length / sfreq if marker.length > 1 else 0
    return f"{marker.sample / sfreq:.6f}\t{duration:.6f}\t{escape(marker.label) or 'n/a'}\t{marker.sample}\n"


def channels_table(channels: Sequence[Channel]) -> str:
    rows = (f"{channel_name(channel)}\t{_TYPES.get(channel.type, 'MISC')}\t{unit_of(channel)}" for channel in channels)
    return "\n".join(["name\ttype\tunits", *rows]) + "\n"


def eeg_sidecar(task: str, channels: Sequence[Channel], sfreq: float, mains_hz: float | None) -> dict[str, Any]:
    counts = Counter(channel.type for channel in channels)
    return {
        "TaskName": task,
        "SamplingFrequency": sfreq,
        "PowerLineFrequency": mains_hz or "n/a",
        "EEGReference": "n/a",
        "SoftwareFilters": "n/a",
        "RecordingType": "continuous",
        **{f"{kind.upper()}ChannelCount": counts[kind] for kind in ("eeg", "eog", "emg", "ecg")},
        "TriggerChannelCount": counts["trigger"],
    }


def _append_row(path: Path, columns: Sequence[str], row: Sequence[str]) -> None:
    """Unless its first value is listed already. Columns that someone has added are filled with n/a."""
    text = path.read_text(encoding="utf-8-sig", errors="replace") if path.exists() else ""
    table = [line.split("\t") for line in text.splitlines()]
    if any(line[0] == row[0] for line in table):
        return
    values = dict(zip(columns, row, strict=True))
    lines = [[values.get(column, "n/a") for column in table[0]]] if table else [list(columns), list(row)]
    with path.open("a", encoding="utf-8", newline="") as file:
        file.write("\n" * (bool(text) and not text.endswith("\n")) + "".join("\t".join(line) + "\n" for line in lines))


@dataclass(frozen=True)
class RunFiles:
    task: str
    stem: str
    raw_folder: Path
    side_folder: Path

    def raw(self, ending: str) -> Path:
        return self.raw_folder / f"{self.stem}_{ending}"

    def side(self, ending: str) -> Path:
        return self.side_folder / f"{self.stem}_{ending}"

    @property
    def header(self) -> Path:
        return self.raw("eeg.vhdr")


@dataclass(frozen=True)
class SessionFolder:
    """One experiment. Each gets a new session number, which is why nothing is ever overwritten."""

    root: Path
    subject: str
    session: str

    @classmethod
    def create(cls, root: Path, participant: str) -> Self:
        if not participant.strip():
            raise BbciError("The participant id is empty. Give one, such as 01.")
        subject = f"sub-{label(participant.strip())}"
        (root / subject).mkdir(parents=True, exist_ok=True)
        for number in count(1):
            folder = cls(root, subject, f"ses-{number:02}")
            if not folder.side_folder.exists():
                try:
                    folder.raw_folder.parent.mkdir()
                    break
                except FileExistsError:
                    continue
        folder.raw_folder.mkdir()
        folder.side_folder.mkdir(parents=True)
        folder._describe_dataset()
        return folder

    @classmethod
    def all_under(cls, path: Path) -> list[Self]:
        """The sessions at, below or around `path`, which is anything in a data folder."""
        path = path.resolve()
        root = next((folder for folder in (path, *path.parents) if (folder / DERIVATIVES).is_dir()), None)
        if root is None:
            return []
        parts = path.relative_to(root).parts
        subject, session = (next((part for part in parts if part.startswith(key)), "") for key in ("sub-", "ses-"))
        found = [cls(root, side.parent.name, side.name) for side in sorted((root / DERIVATIVES).glob("sub-*/ses-*"))]
        return [folder for folder in found if subject in ("", folder.subject) and session in ("", folder.session)]

    @property
    def raw_folder(self) -> Path:
        return self.root / self.subject / self.session / "eeg"

    @property
    def side_folder(self) -> Path:
        return self.root / DERIVATIVES / self.subject / self.session

    def side(self, ending: str) -> Path:
        return self.side_folder / f"{self.subject}_{self.session}_{ending}"

    def runs(self) -> list[RunFiles]:
        """In the order in which they were recorded."""
        found = (re.fullmatch(r"(.*_task-(\w+)_run-(\d+))_eeg", path.stem) for path in self.raw_folder.glob("*.vhdr"))
        ordered = sorted((parts for parts in found if parts), key=lambda parts: int(parts[3]))
        return [RunFiles(parts[2], parts[1], self.raw_folder, self.side_folder) for parts in ordered]

    def trainings(self) -> list[Path]:
        """The summaries, oldest first. Each has its model beside it."""
        return sorted(self.side_folder.glob("*_training-*_summary.json"))

    def new_run(self, task: str, started: datetime) -> RunFiles:
        names = (path.name for folder in (self.raw_folder, self.side_folder) for path in folder.iterdir())
        taken = [int(found[1]) for name in names if (found := re.search(r"_run-(\d+)_", name))]
        stem = f"{self.subject}_{self.session}_task-{label(task.replace('-', ''))}_run-{max(taken, default=0) + 1:02}"
        run = RunFiles(task, stem, self.raw_folder, self.side_folder)
        scans = self.raw_folder.parent / f"{self.subject}_{self.session}_scans.tsv"
        _append_row(scans, ["filename", "acq_time"], [f"eeg/{run.header.name}", f"{started:%Y-%m-%dT%H:%M:%S.%f}Z"])
        return run

    def _describe_dataset(self) -> None:
        common = {"BIDSVersion": "1.9.0", "GeneratedBy": [{"Name": "bbci-online", "Version": __version__}]}
        for folder, kind in ((self.root, "raw"), (self.root / DERIVATIVES, "derivative")):
            if not (description := folder / "dataset_description.json").exists():
                write_json(description, {"Name": "bbci-online experiments", "DatasetType": kind, **common})
        if not any(self.root.glob("README*")):
            (self.root / "README").write_text(_README, encoding="utf-8")
        _append_row(self.root / "participants.tsv", ["participant_id"], [self.subject])
