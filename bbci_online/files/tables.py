"""The CSV files that we write."""

from collections.abc import Iterable
from pathlib import Path

from bbci_online.files.escaping import escape


def csv_row(cells: Iterable[object]) -> str:
    """Text is escaped, so that it stays one field and no spreadsheet runs it."""
    texts = (
        f"{cell:.10g}" if isinstance(cell, float) else "" if cell is None else escape(str(cell)).replace(",", "%2C")
        for cell in cells
    )
    return ",".join(texts) + "\n"


def write_table(path: Path, header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """Appears whole or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.part")
    try:
        with draft.open("w", encoding="utf-8", newline="") as file:
            file.write(csv_row(header))
            file.writelines(map(csv_row, rows))
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
