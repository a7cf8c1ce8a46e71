"""Results go to stdout; notices and progress go to stderr."""

import json
import logging
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import typer

from bbci_online.errors import Cancelled


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print(("Warning: " if record.levelno >= logging.WARNING else "") + record.getMessage(), file=sys.stderr)


@contextmanager
def notices() -> Iterator[None]:
    logger, handler = logging.getLogger("bbci_online"), _Notices()
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


@contextmanager
def stopping(stop: threading.Event) -> Iterator[threading.Event]:
    """Ctrl-C or a request to terminate sets `stop`, so that files are finished. A second one breaks off."""

    def request(*_: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    previous = {number: signal.signal(number, request) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield stop
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


@contextmanager
def progress_bar(stop: threading.Event | None = None) -> Iterator[Callable[[float, str], None]]:
    """Shows only while work is under way. A log file gets a line for each new activity instead."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    console = Console(stderr=True)
    bar = Progress(
        BarColumn(), TaskProgressColumn(), TextColumn("{task.description}", markup=False),
        console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal,
    )  # fmt: skip
    task = bar.add_task("", total=1)

    def show(share: float, doing: str) -> None:
        if stop and stop.is_set():
            raise Cancelled
        if not console.is_terminal and doing != bar.tasks[0].description:
            print(f"{share:4.0%} {doing}", file=sys.stderr)
        bar.update(task, completed=share, description=doing)
        if console.is_terminal:
            bar.start() if share < 1 else bar.stop()

    try:
        yield show
    finally:
        if console.is_terminal:
            bar.stop()


def print_json(content: Mapping[str, Any]) -> None:
    typer.echo(json.dumps(content, default=str, allow_nan=False))


def print_table(rows: Sequence[Sequence[object]]) -> None:
    texts = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    for row in texts:
        typer.echo("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def warn(warnings: Sequence[str]) -> None:
    for warning in warnings:
        logging.getLogger(__name__).warning("%s", warning)
