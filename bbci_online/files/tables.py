"""The CSV files that we write."""

from collections.abc import Iterable
from itertools import chain
from pathlib import Path

from bbci_online.files.escaping import escape
from bbci_online.files.text import write_whole


def csv_row(cells: Iterable[object]) -> str:
    """Text is escaped, so that it stays one field and no spreadsheet runs it."""
    texts = (
        f"{cell:.10g}" if isinstance(cell, float) else "" if cell is None else escape(str(cell)).replace(",", "%2C")
        for cell in cells
    )
    return ",".join(texts) + "\n"


def write_table(path: Path, header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    write_whole(path, map(csv_row, chain([header], rows)))
