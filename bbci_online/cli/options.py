"""Arguments and options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bbci_online.files.builtin import LOCAL_LSL_CONFIG
from bbci_online.lsl.network import keep_local

if TYPE_CHECKING:
    from bbci_online.eeg.amplifier import AmplifierSettings

DATA_FOLDER = Path("bbci-data")


def stay_local(wanted: bool = True) -> bool:
    if wanted:
        keep_local(LOCAL_LSL_CONFIG)
    return wanted


def amplifier_config(name: str | None) -> "AmplifierSettings | None":
    from bbci_online.files.amplifiers import load_amplifier_config

    return load_amplifier_config(name) if name else None


def recover_in(folder: Path | None) -> bool:
    """Whether a run in the data folder had been cut off."""
    from bbci_online.files.recovery import recover

    return bool(folder and recover(folder))


def assignments(pairs: list[str] | None) -> dict[str, Any]:
    """Loads pydantic only when a command runs."""
    from bbci_online import settings

    return settings.assignments(pairs or [])


def _positive(value: float | None) -> float | None:
    if value is not None and not 0 < value < float("inf"):
        raise typer.BadParameter("give a number of seconds above 0.")
    return value


RecordingFile = Annotated[Path, typer.Argument(metavar="FILE", help="A recording.")]
ModelFile = Annotated[Path, typer.Argument(metavar="MODEL", help="A model written by 'bbci train'.")]
Stream = Annotated[str, typer.Option(help="The name of an LSL stream; 'bbci streams' lists them.")]
DataFolder = Annotated[Path, typer.Option("--out", help="The data folder. Each experiment is a new session in it.")]
Participant = Annotated[str, typer.Option(help="The participant's id.")]
Amplifier = Annotated[str | None, typer.Option(help="An amplifier config: a built-in name or a YAML file.")]
Classes = Annotated[str | None, typer.Option(help="Each class's marker, as in left=T1,right=T2.")]
Duration = Annotated[float | None, typer.Option(callback=_positive, help="Stop after this many seconds.")]
Seed = Annotated[int | None, typer.Option(min=0, help="Makes the order of targets and a simulation repeatable.")]
Set = Annotated[list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Any YAML key; repeatable.")]
NoAdapt = Annotated[bool, typer.Option("--no-adapt", help="Keep the bias, and a co-adaptive decoder, fixed.")]
Headless = Annotated[bool, typer.Option("--headless", help="Open no window.")]
Fast = Annotated[bool, typer.Option("--fast", help="Simulate as fast as it computes, with no LSL and no window.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object, and nothing else, on stdout.")]
Local = Annotated[bool, typer.Option("--local", callback=stay_local, help="Look for streams on this machine only.")]
