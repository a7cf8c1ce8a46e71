"""From the operator's choices to an experiment. It runs on the worker thread, which also loads the heavy modules."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from bbci_online.errors import BbciError
from bbci_online.gui.console.workbench import Workbench

if TYPE_CHECKING:
    from bbci_online.session.live import LiveSource


@dataclass(frozen=True)
class Choices:
    """All are remembered, under these names."""

    kind: str
    """stream, file or simulated."""
    stream: str
    amplifier: str
    file: str
    user: str
    participant: str
    folder: str
    screen: str

    def __post_init__(self) -> None:
        for is_missing, what in (
            (self.kind == "stream" and not self.stream, "a stream from the list"),
            (self.kind == "file" and not self.file, "a recording"),
            (not self.participant, "a participant id"),
            (not self.folder, "a data folder"),
        ):
            if is_missing:
                raise BbciError(f"Choose {what} first.")


def cut_off_participant(folder: Path) -> str | None:
    """Finishes the runs that a crash cut off, and tells whose the last one was."""
    from bbci_online.files.recovery import recover
    from bbci_online.session.archive import participant_of

    return participant_of(sessions[-1]) if (sessions := recover(folder)) else None


def _source(bench: Workbench, chosen: Choices, seed: int | None) -> "LiveSource":
    from bbci_online.files.amplifiers import load_amplifier_config
    from bbci_online.files.reading import open_recording
    from bbci_online.session.live import LiveSource, looped_replay, simulated_amplifier

    bench.replayed = open_recording(Path(chosen.file).expanduser()) if chosen.kind == "file" else None
    if bench.replayed:
        return looped_replay(bench.replayed)
    if chosen.kind == "simulated":
        return simulated_amplifier(chosen.user, seed)
    return LiveSource(chosen.stream, load_amplifier_config(chosen.amplifier) if chosen.amplifier else None)


def connect(bench: Workbench, chosen: Choices, seed: int | None, names: str, resume: bool) -> bool:
    """Returns whether the remembered channel `names` fitted, and were used."""
    from bbci_online.files.recovery import recover
    from bbci_online.session.experiment import Experiment

    folder = Path(chosen.folder).expanduser()
    bench.end_experiment()
    bench.experiment = None
    folder.mkdir(parents=True, exist_ok=True)
    recover(folder)
    source = _source(bench, chosen, seed)
    experiment = Experiment(source, folder, chosen.participant, seed)
    experiment.cues = "auto" if source.description.origin == "replay" else "own"
    try:
        if renamed := bool(names) and len(names.split(",")) == len(source.description.channels):
            source.rename_channels(tuple(names.split(",")))
        if resume:
            experiment.resume()
        source.start()
    except BaseException:
        experiment.close()
        raise
    bench.experiment = experiment
    if bench.is_closed:
        bench.stop()
    return renamed
