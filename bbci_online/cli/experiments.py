"""Commands that run a task or a whole protocol."""

import logging
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bbci_online.cli import terminal
from bbci_online.cli.options import (
    DATA_FOLDER,
    Amplifier,
    Classes,
    DataFolder,
    Fast,
    Headless,
    Json,
    Local,
    NoAdapt,
    Participant,
    Seed,
    Set,
    amplifier_config,
    assignments,
    recover_in,
    stay_local,
)
from bbci_online.errors import BbciError

if TYPE_CHECKING:
    from bbci_online.session.experiment import Experiment

_log = logging.getLogger(__name__)
# With no operator at the screen, a run does not wait for ever for a signal.
_HEADLESS_PATIENCE_S = 60.0


class Cues(StrEnum):
    AUTO = "auto"
    MARKERS = "markers"
    OWN = "own"


def demo(
    headless: Headless = False,
    fast: Fast = False,
    out: DataFolder = DATA_FOLDER,
    seed: Seed = 0,
    as_json: Json = False,
) -> None:
    """Run a short experiment with a simulated participant: calibration, training and a cursor."""
    from bbci_online.gui.display import why_no_window

    stay_local()
    if not headless and not fast and (problem := why_no_window()):
        _log.info("The demo runs headless. %s", problem)
        headless = True
    if headless or fast:
        run(
            "demo", simulate=["good"], out=out, headless=True, fast=fast, seed=seed, participant="demo", as_json=as_json
        )
        return
    from bbci_online.gui.application import open_demo

    if experiment := open_demo(out, seed, close_at_end=as_json):
        _print_results(experiment, 0, as_json)


def run(
    paradigm: Annotated[str, typer.Argument(help="A task or protocol: a built-in name or a YAML file.")],
    stream: Annotated[str | None, typer.Option(help="The LSL stream of the amplifier or replay.")] = None,
    simulate: Annotated[
        list[str] | None,
        typer.Option(
            metavar="USER", help="good, average, poor, none, accuracy=P; or a person's recordings, repeatable."
        ),
    ] = None,
    model: Annotated[Path | None, typer.Option(help="A simulated participant is calibrated if none is given.")] = None,
    trials: Annotated[int | None, typer.Option(help="The number of trials in each feedback run.")] = None,
    text: Annotated[str | None, typer.Option(help="Spellers: the text to copy.")] = None,
    language: Annotated[str | None, typer.Option(help="Spellers: en or de.")] = None,
    words: Annotated[Path | None, typer.Option(metavar="FILE", help="Spellers: a personal word list.")] = None,
    publish_text: Annotated[bool, typer.Option("--publish-text", help="Spellers: send the text over LSL.")] = False,
    overrides: Set = None,
    out: DataFolder = DATA_FOLDER,
    participant: Participant = "01",
    resume: Annotated[bool, typer.Option("--resume", help="Go on with the participant's latest session.")] = False,
    amplifier: Amplifier = None,
    cues: Annotated[Cues, typer.Option(help="auto follows the stream NAME-markers if there is one.")] = Cues.AUTO,
    classes: Classes = None,
    no_adapt: NoAdapt = False,
    screen: Annotated[int | None, typer.Option(min=1, help="Fill this monitor, counted from 1.")] = None,
    headless: Headless = False,
    fast: Fast = False,
    seed: Seed = None,
    as_json: Json = False,
    local: Local = False,
) -> None:
    """Run a task, or a protocol that chains tasks and training."""
    from bbci_online.decoding.model import load_model
    from bbci_online.eeg.markers import parse_classes
    from bbci_online.files.text import read_words
    from bbci_online.gui.display import require_window
    from bbci_online.session.connecting import simulated
    from bbci_online.session.experiment import Experiment
    from bbci_online.session.paradigms import load_protocol
    from bbci_online.session.stages import preparation, remaining, run_stages

    if (stream is None) == (not simulate):
        raise BbciError("Give either --stream NAME for an amplifier or a replay, or --simulate USER, such as good.")
    if fast and stream is not None:
        raise BbciError("--fast works only with --simulate. A stream sets its own pace: use 'bbci replay --speed'.")
    protocol = (
        load_protocol(paradigm)
        .with_options(**assignments(overrides))
        .with_options(
            trials=trials,
            text=text,
            language=language,
            words=words and read_words(words),
            publish_text=publish_text or None,
        )
    )
    loaded, codes = load_model(model) if model else None, parse_classes(classes) if classes else None
    if protocol.needs_model and loaded is None and stream is not None and not resume:
        raise BbciError(f"'{paradigm}' needs a model. Give one with --model, or run the protocol 'standard'.")
    windowed = not headless and not fast
    if windowed:
        require_window("Or add --headless.")
    if recover_in(out) and not resume:
        _log.info("This run begins a new session. To go on with the one that was cut off, add --resume.")
    if stay_local(bool(simulate)):
        terminal.warn(["--amplifier has no effect on a simulated participant."] if amplifier else [])
        source = simulated(simulate or (), seed, fast, codes, loaded)
    else:
        from bbci_online.session.live import LiveSource

        source = LiveSource(str(stream), amplifier_config(amplifier))
    with Experiment(source, out, participant, seed) as experiment:
        experiment.cues, experiment.classes, experiment.controls.adapt = cues.value, codes, not no_adapt
        if resume:
            experiment.resume()
        if loaded:
            experiment.use_model(loaded)
        preparing = preparation(experiment, protocol) if simulate else ()
        stages = remaining(experiment, protocol.stages) if len(protocol.stages) > 1 else protocol.stages
        earlier_runs = len(experiment.runs) + bool(preparing)
        with terminal.stopping(experiment.controls.stop) as stop, terminal.progress_bar(stop) as progress:
            work = partial(run_stages, experiment, (*preparing, *stages), progress)
            if windowed:
                from bbci_online.gui.application import show_while

                show_while(work, experiment, screen)
            else:
                experiment.patience_s = _HEADLESS_PATIENCE_S
                work()
    experiment.write_report()
    _print_results(experiment, earlier_runs, as_json)


def _print_results(experiment: "Experiment", earlier_runs: int, as_json: bool) -> None:
    runs = [(run, run.score) for run in experiment.runs[earlier_runs:] if run.score]
    simulated = experiment.source.is_simulated
    if as_json:
        listed = [
            {**score.facts(), "completed": run.completed, "recording": run.files and run.files.header}
            for run, score in runs
        ]
        training = experiment.calibrations[-1].summary.facts() if experiment.calibrations else None
        terminal.print_json({"runs": listed, "training": training, "simulated": simulated, "report": experiment.report})
        return
    rows = [(score.task, score.line(simulated)) for _, score in runs]
    rows += [("text", score.spelling.text) for _, score in runs if score.spelling]
    terminal.print_table(rows + ([("report", str(experiment.report))] if experiment.report else []))
