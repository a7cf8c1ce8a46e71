"""Commands that work on files."""

from pathlib import Path
from typing import Annotated

import typer

from bbci_online.cli import terminal
from bbci_online.cli.options import Classes, Json, ModelFile, NoAdapt, RecordingFile, Set, assignments, recover_in
from bbci_online.errors import BbciError, listing, require_new

Range = tuple[float, float] | None


def info(file: RecordingFile, as_json: Json = False) -> None:
    """Describe a recording: rate, channels and markers."""
    from bbci_online.files.overview import overview
    from bbci_online.files.reading import open_recording

    facts = overview(open_recording(file))
    if as_json:
        terminal.print_json(facts)
        return
    typer.echo(f"{facts['n_samples']} samples at {facts['sfreq']:g} Hz ({facts['n_samples'] / facts['sfreq']:.1f} s)")
    rows = [(channel["name"], channel["type"], f"{channel['std_uv']:.1f}") for channel in facts["channels"]]
    terminal.print_table([("Channel", "Type", "SD (uV)"), *rows])
    typer.echo(f"Markers: {listing(f'{label} ({count})' for label, count in facts['markers'].items())}")
    terminal.warn(facts["warnings"])


def train(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Recordings with cued trials.")],
    out: Annotated[Path, typer.Option(help="The model to write, a JSON file.")],
    classes: Classes = None,
    method: Annotated[str | None, typer.Option(help="auto, csp, cspp, ...; an unknown name lists them all.")] = None,
    band: Annotated[Range, typer.Option(metavar="LO HI", help="The band in Hz, instead of choosing it.")] = None,
    interval: Annotated[Range, typer.Option(metavar="T0 T1", help="Seconds after the cue, likewise.")] = None,
    classifier: Annotated[str | None, typer.Option(help="lda, rfd, sfd or lpm.")] = None,
    disturbance: Annotated[
        list[str] | None, typer.Option(metavar="FILE", help="icsp: what to ignore; repeatable.")
    ] = None,
    others: Annotated[
        list[str] | None, typer.Option(metavar="FILE", help="divcsp: another subject; repeatable.")
    ] = None,
    target: Annotated[str | None, typer.Option(metavar="CHANNEL", help="spoc: a channel to follow.")] = None,
    groups: Annotated[str | None, typer.Option(metavar="A,B", help="The markers that begin each condition.")] = None,
    overrides: Set = None,
    config: Annotated[str, typer.Option(help="A decoder config: a built-in name or a YAML file.")] = "default",
    report: Annotated[Path | None, typer.Option(metavar="HTML", help="Also write a report with figures.")] = None,
    as_json: Json = False,
) -> None:
    """Calibrate a model on recordings."""
    from bbci_online.calibration.training import with_overrides
    from bbci_online.eeg.markers import parse_classes
    from bbci_online.session.paradigms import load_decoder_config
    from bbci_online.session.training import calibrate_files

    for path in filter(None, (out, report)):
        require_new(path)
    if report and report.resolve() == out.resolve():
        raise BbciError(f"--out and --report both name '{out}'. Give the report a name of its own.")
    settings = with_overrides(
        with_overrides(load_decoder_config(config), **assignments(overrides)),
        method=method, band_hz=band, interval_s=interval, classifier=classifier,
        disturbance=disturbance, others=others, target=target, groups=groups,
    )  # fmt: skip
    codes = parse_classes(classes) if classes else None
    with terminal.progress_bar() as progress:
        calibration = calibrate_files(files, codes, settings, progress)
    calibration.model.save(out)
    summary = calibration.summary
    if report:
        from bbci_online.report.training import write_training_report

        write_training_report(summary, report)
    terminal.warn(summary.warnings)
    if as_json:
        terminal.print_json({**summary.facts(), "model": out, "report": report})
    else:
        terminal.print_table([*summary.lines().items(), ("Verdict", summary.verdict), ("Model", out)])


def decode(
    model: ModelFile,
    file: RecordingFile,
    out: Annotated[Path, typer.Option(help="The CSV file to write.")],
    no_adapt: NoAdapt = False,
) -> None:
    """Run the live decoder over a recording, and write a row for each step."""
    from bbci_online.decoding.model import load_model
    from bbci_online.decoding.offline import decode_pieces
    from bbci_online.files.reading import open_recording
    from bbci_online.files.results import load_successors
    from bbci_online.files.tables import write_table

    require_new(out)
    loaded, recording = load_model(model), open_recording(file)
    terminal.warn(recording.warnings)
    pieces = decode_pieces(loaded, recording, not no_adapt, None if no_adapt else load_successors(file, loaded))
    rows = (
        row
        for ends, outputs in pieces
        for row in zip((ends / recording.sfreq).tolist(), *outputs.T.tolist(), strict=True)
    )
    write_table(out, ["time", *loaded.output_names], rows)
    typer.echo(out)


def report(
    folder: Annotated[Path, typer.Argument(help="A data folder, or a participant or session in it.")],
    out: Annotated[Path | None, typer.Option(metavar="HTML", help="Write one session's report here.")] = None,
) -> None:
    """Rebuild the HTML report of each experiment."""
    from bbci_online.files.bids import SessionFolder
    from bbci_online.report.session import write_session_report

    recover_in(folder)
    sessions = SessionFolder.all_under(folder) if folder.exists() else []
    if not sessions:
        raise BbciError(f"'{folder}' holds no experiment. Give the data folder of 'bbci run' or of the console.")
    if out:
        require_new(out)
        if len(sessions) > 1:
            found = listing(session.raw_folder.parent for session in sessions)
            raise BbciError(f"--out takes the report of one session. Give one of these folders: {found}.")
    for session in sessions:
        typer.echo(write_session_report(session, out))
