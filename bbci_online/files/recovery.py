"""Finishing the files of runs that a crash cut off."""

import json
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from bbci_online.eeg.markers import HIT, MISS, REST, TIMEOUT
from bbci_online.errors import BbciError, describe
from bbci_online.files import bids
from bbci_online.files.bids import DERIVATIVES, RunFiles, SessionFolder
from bbci_online.files.formats.through_mne import read_with_mne
from bbci_online.files.results import RunResult
from bbci_online.tasks.scoring import Score

_log = logging.getLogger(__name__)
_LOCK = "recording.lock"


@contextmanager
def in_progress(run: RunFiles, wait_s: float = -1) -> Iterator[None]:
    """The system frees the lock when its process dies, which tells a crashed run from one still under way."""
    try:
        with FileLock(run.side(_LOCK), timeout=wait_s):
            yield
    finally:
        if run.side("result.json").exists():
            with suppress(OSError):
                run.side(_LOCK).unlink()


def recover(root: Path) -> list[SessionFolder]:
    """Returns the sessions in which a run had to be finished."""
    recovered = []
    for folder in SessionFolder.all_under(root) if (root / DERIVATIVES).is_dir() else ():
        for run in (run for run in folder.runs() if not run.side("result.json").exists()):
            try:
                with in_progress(run, wait_s=0):
                    seconds = _finish(run)
            except Timeout:
                continue
            except (BbciError, OSError, ValueError) as error:
                _log.warning("'%s' was cut off, and could not be finished. %s", run.header, describe(error))
                continue
            _log.warning("'%s' was cut off after %.0f s. Its files are now complete.", run.header, seconds)
            recovered.append(folder)
    return recovered


def _cut_to_whole_lines(path: Path) -> None:
    if path.is_file():
        os.truncate(path, path.read_bytes().rfind(b"\n") + 1)


def _finish(run: RunFiles) -> float:
    for path in (run.raw("eeg.vmrk"), run.side("control.csv"), run.side("models.jsonl")):
        _cut_to_whole_lines(path)
    if not run.raw("eeg.eeg").stat().st_size:
        RunResult(completed=False, score=None, recovered=True).save(run.side("result.json"))
        return 0.0
    recording = read_with_mne(run.header, "vhdr")
    os.truncate(run.raw("eeg.eeg"), 4 * len(recording.samples) * len(recording.channels))
    if (stamps := run.side("timestamps.f64")).is_file():
        os.truncate(stamps, 8 * min(len(recording.samples), stamps.stat().st_size // 8))
    bids.write_events(run.raw("events.tsv"), recording.markers, recording.sfreq)
    sidecar = json.loads(run.raw("eeg.json").read_bytes())
    bids.write_json(run.raw("eeg.json"), sidecar | {"RecordingDuration": recording.duration_s})
    trials = sum(marker.label in (REST, HIT, MISS, TIMEOUT) for marker in recording.markers)
    score = Score(task=sidecar.get("TaskName", run.task), trials=trials, duration_s=round(recording.duration_s, 2))
    RunResult(completed=False, score=score, recovered=True).save(run.side("result.json"))
    return recording.duration_s
