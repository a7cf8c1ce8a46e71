"""Commands that measure: methods on a cohort, and the installation."""

from pathlib import Path
from typing import Annotated

import typer

from bbci_online.cli import terminal
from bbci_online.cli.options import DATA_FOLDER, Classes, DataFolder, Json, Local, NoAdapt, Set, assignments
from bbci_online.errors import BbciError, describe


def evaluate(
    cohort: Annotated[Path, typer.Argument(help="A BIDS folder, or a YAML file that lists each subject's recordings.")],
    out: Annotated[Path, typer.Option(help="A folder for the results. Work found there is not repeated.")] = Path(
        "bbci-evaluation"
    ),
    method: Annotated[
        list[str] | None,
        typer.Option("--method", "--methods", help="Repeatable, or with commas; by default auto and csp."),
    ] = None,
    classes: Classes = None,
    config: Annotated[str, typer.Option(help="A decoder config for all methods.")] = "default",
    overrides: Set = None,
    no_adapt: NoAdapt = False,
    jobs: Annotated[int, typer.Option(min=1, help="Processes to use.")] = 1,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to work on.")] = None,
    as_json: Json = False,
) -> None:
    """Compare methods on a cohort: each run in turn is replayed through a decoder trained on the others."""
    from bbci_online.calibration.training import check, with_overrides
    from bbci_online.eeg.markers import parse_classes
    from bbci_online.evaluation.cohort import load_cohort
    from bbci_online.evaluation.comparison import Comparison
    from bbci_online.evaluation.output import write_results
    from bbci_online.evaluation.running import evaluate_cohort
    from bbci_online.session.paradigms import load_decoder_config

    names = dict.fromkeys(name.strip() for names in method or ["auto,csp"] for name in names.split(","))
    common = with_overrides(load_decoder_config(config), **assignments(overrides))
    methods = [check(with_overrides(common, method=name)) for name in names]
    subjects = load_cohort(cohort, parse_classes(classes) if classes else None)
    with terminal.progress_bar() as progress:
        comparison = Comparison(evaluate_cohort(subjects, methods, out, not no_adapt, jobs, scheduler, progress))
    terminal.warn(
        [f"{result.subject}, {result.method}: {result.error}" for result in comparison.results if result.error]
    )
    if not comparison.means():
        raise BbciError("No subject could be evaluated. The warnings above give the causes.")
    table, report = write_results(comparison, out)
    if as_json:
        terminal.print_json({**comparison.facts(), "csv": table, "report": report})
    else:
        for rows in (comparison.mean_rows(), comparison.test_rows(), [("Table", table), ("Report", report)]):
            terminal.print_table(rows)


def doctor(out: DataFolder = DATA_FOLDER, as_json: Json = False, local: Local = False) -> None:
    """Check Qt, liblsl, discovery, disk space and timing."""
    from bbci_online.gui.display import require_window
    from bbci_online.session.doctor import checks

    def qt() -> str:
        require_window("Commands without a window still work.")
        return "a window can open"

    findings = []
    for name, check in {"Qt": qt, **checks(out)}.items():
        try:
            findings.append({"name": name, "ok": True, "finding": check()})
        except (BbciError, OSError, ImportError, RuntimeError) as error:
            findings.append({"name": name, "ok": False, "finding": describe(error)})
    if as_json:
        terminal.print_json({"checks": findings})
    else:
        terminal.print_table([("ok" if item["ok"] else "PROBLEM", item["name"], item["finding"]) for item in findings])
    # A server with no display is a sound installation.
    raise typer.Exit(int(any(not item["ok"] for item in findings[1:])))
