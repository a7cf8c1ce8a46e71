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
        run("demo", simulate="good", out=out, headless=True, fast=fast, seed=seed, participant="demo", as_json=as_json)
        return
    from bbci_online.gui.application import open_demo

    if experiment := open_demo(out, seed, close_at_end=as_json):
        _print_results(experiment, 0, as_json)


def run(
    paradigm: Annotated[str, typer.Argument(help="A task or protocol: a built-in name or a YAML file.")],
    stream: Annotated[str | None, typer.Option(help="The LSL stream of the amplifier or replay.")] = None,
    simulate: Annotated[str | None, typer.Option(metavar="USER", help="good, average, poor, none, accuracy=P.")] = None,
    model: Annotated[Path | None, typer.Option(help="A simulated participant is calibrated if none is given.")] = None,
    trials: Annotated[int | None, typer.Option(help="The number of trials in each feedback run.")] = None,
    out: DataFolder = DATA_FOLDER,
    participant: Participant = "01",
    amplifier: Amplifier = None,
    cues: Annotated[Cues, typer.Option(help="auto follows the marker stream if there is one.")] = Cues.AUTO,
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
    from bbci_online.gui.display import require_window
    from bbci_online.session.connecting import connect
    from bbci_online.session.experiment import Experiment
    from bbci_online.session.paradigms import load_amplifier_config, load_protocol
    from bbci_online.session.stages import preparation, run_stages

    if (stream is None) == (simulate is None):
        raise BbciError("Give either --stream NAME for an amplifier or a replay, or --simulate USER, such as good.")
    if fast and stream is not None:
        raise BbciError("--fast works only with --simulate. A stream sets its own pace: use 'bbci replay --speed'.")
    protocol = load_protocol(paradigm).with_options(trials=trials)
    loaded, codes = load_model(model) if model else None, parse_classes(classes) if classes else None
    if protocol.needs_model and loaded is None and stream is not None:
        raise BbciError(f"'{paradigm}' needs a model. Give one with --model, or run the protocol 'standard'.")
    windowed = not headless and not fast
    if windowed:
        require_window("Or add --headless.")
    stay_local(simulate is not None)
    source = connect(stream, simulate, load_amplifier_config(amplifier), seed, fast)
    with Experiment(source, out, participant, seed) as experiment:
        experiment.cues, experiment.classes, experiment.controls.adapt = cues.value, codes, not no_adapt
        if loaded:
            experiment.use_model(loaded)
        preparing = preparation(experiment, protocol)
        with terminal.stopping(experiment.controls.stop) as stop, terminal.progress_bar(stop) as progress:
            work = partial(run_stages, experiment, (*preparing, *protocol.stages), progress)
            if windowed:
                from bbci_online.gui.application import show_while

                show_while(work, experiment, screen)
            else:
                experiment.patience_s = _HEADLESS_PATIENCE_S
                work()
    experiment.write_report()
    _print_results(experiment, len(preparing) // 2, as_json)


def _print_results(experiment: "Experiment", preparing_runs: int, as_json: bool) -> None:
    runs = [(run, run.score) for run in experiment.runs[preparing_runs:] if run.score]
    simulated, calibration = experiment.source.is_simulated, experiment.calibration
    if as_json:
        listed = [
            {**score.facts(), "completed": run.completed, "recording": run.files and run.files.header}
            for run, score in runs
        ]
        training = calibration and calibration.summary.facts()
        terminal.print_json({"runs": listed, "training": training, "simulated": simulated, "report": experiment.report})
        return
    rows = [(score.task, score.line() + (" (simulated)" if simulated else "")) for _, score in runs]
    terminal.print_table(rows + ([("report", str(experiment.report))] if experiment.report else []))
