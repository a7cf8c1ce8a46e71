"""Commands that send or receive LSL streams, with no window."""

import logging
import math
import os
import sys
import threading
from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from bbci_online.cli import terminal
from bbci_online.cli.options import (
    Amplifier,
    DataFolder,
    Duration,
    Json,
    Local,
    ModelFile,
    NoAdapt,
    Participant,
    RecordingFile,
    Seed,
    Stream,
    amplifier_config,
    recover_in,
)

_log = logging.getLogger(__name__)
Name = Annotated[str, typer.Option(help="The name of the stream.")]


def streams(as_json: Json = False, local: Local = False) -> None:
    """List the LSL streams."""
    from bbci_online.lsl.discovery import list_streams

    found = list_streams()
    if as_json:
        terminal.print_json({"streams": [asdict(stream) for stream in found]})
    elif found:
        rows = [(item.name, item.type, item.n_channels, f"{item.sfreq:g}", item.host) for item in found]
        terminal.print_table([("Name", "Type", "Channels", "Hz", "Host"), *rows])
    else:
        typer.echo("No LSL stream is visible. Start the amplifier's LSL app, or try 'bbci simulate'.")


def replay(
    file: RecordingFile,
    name: Name = "replay",
    speed: Annotated[float, typer.Option(help="1 is real time.")] = 1.0,
    loop: Annotated[bool, typer.Option("--loop", help="Start again at the end.")] = False,
    wait: Annotated[bool, typer.Option("--wait", help="Hold the first sample until someone listens.")] = False,
    local: Local = False,
) -> None:
    """Send a recording as the stream NAME, with its markers as NAME-markers."""
    from bbci_online.files.reading import open_recording
    from bbci_online.lsl.replay import Replay

    recording = open_recording(file)
    terminal.warn(recording.warnings)
    player = Replay(recording, name, speed)
    _log.info("Replaying %.0f s as '%s'. Ctrl-C stops.", recording.duration_s, name)
    with terminal.stopping(threading.Event()) as stop:
        player.play(stop, loop, wait)


def simulate(
    user: Annotated[str, typer.Option(help="good, average, poor or none.")] = "good",
    name: Name = "simulated",
    seed: Seed = None,
    until_eof: Annotated[bool, typer.Option("--until-eof", hidden=True)] = False,
    local: Local = False,
) -> None:
    """Be an LSL amplifier with a simulated participant, who follows the experiment that connects."""
    from bbci_online.session.amplifier import serve

    def stop_when_input_closes(stop: threading.Event) -> None:
        while os.read(sys.stdin.fileno(), 1024):
            pass
        stop.set()

    with terminal.stopping(threading.Event()) as stop:
        if until_eof:
            threading.Thread(target=stop_when_input_closes, args=(stop,), daemon=True).start()
        serve(user, name, seed, stop, announce=not until_eof)


def record(
    stream: Stream,
    out: DataFolder,
    duration: Duration = None,
    participant: Participant = "01",
    amplifier: Amplifier = None,
    local: Local = False,
) -> None:
    """Record a stream and its markers."""
    from bbci_online.session.experiment import Experiment
    from bbci_online.session.live import LiveSource

    recover_in(out)
    with Experiment(LiveSource(stream, amplifier_config(amplifier)), out, participant) as experiment:
        _log.info("Recording '%s'. Ctrl-C stops.", stream)
        with terminal.stopping(experiment.controls.stop):
            run = experiment.record(duration or math.inf)
    typer.echo(run.files and run.files.header)


def online(
    model: ModelFile,
    stream: Stream,
    no_adapt: NoAdapt = False,
    record: Annotated[Path | None, typer.Option(metavar="DIR", help="Also record, in this data folder.")] = None,
    duration: Duration = None,
    participant: Participant = "01",
    amplifier: Amplifier = None,
    local: Local = False,
) -> None:
    """Decode a stream, and publish the result as the stream bbci-control."""
    from bbci_online.decoding.model import load_model
    from bbci_online.session.experiment import Experiment
    from bbci_online.session.live import LiveSource
    from bbci_online.session.publisher import Publisher

    loaded, settings = load_model(model), amplifier_config(amplifier)
    recover_in(record)
    # Announced before the EEG is sought, so that listeners are there for the first value.
    with closing(Publisher(stream)) as publisher:
        publisher.announce_control(loaded.output_names)
        with Experiment(LiveSource(stream, settings), record, participant, publisher=publisher) as experiment:
            experiment.use_model(loaded)
            experiment.controls.adapt = not no_adapt
            _log.info("Decoding '%s'. Ctrl-C stops.", stream)
            with terminal.stopping(experiment.controls.stop):
                run = experiment.decode(duration or math.inf)
    if run.files:
        typer.echo(run.files.header)
