"""The `bbci` command. Commands import what they need when they run, so that `--help` answers at once."""

import io
import sys
from typing import Annotated

import typer

from bbci_online.cli import checks, experiments, recordings, streams, terminal
from bbci_online.cli.options import Local
from bbci_online.errors import BbciError, Cancelled, describe
from bbci_online.gui.display import require_window
from bbci_online.version import __version__

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (
    experiments.demo,
    experiments.run,
    streams.streams,
    streams.replay,
    streams.simulate,
    streams.record,
    streams.online,
    recordings.info,
    recordings.train,
    recordings.decode,
    recordings.report,
    checks.evaluate,
    checks.doctor,
):
    app.command()(command)


@app.callback(invoke_without_command=True)
def bbci(
    context: typer.Context,
    local: Local = False,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """An open Berlin Brain-Computer Interface. With no command, opens the operator's console."""
    if version:
        typer.echo(f"bbci-online {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        require_window("Without one, try 'bbci demo' or 'bbci --help'.")
        from bbci_online.gui.application import open_console

        open_console()


def main(arguments: list[str] | None = None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with terminal.notices():
        try:
            app(arguments, prog_name="bbci")
        except (BbciError, OSError, MemoryError) as error:
            typer.echo(f"Error: {describe(error)}", err=True)
            sys.exit(2)
        except Cancelled:
            typer.echo("Stopped.", err=True)
            sys.exit(130)
