"""Where a text table's data begin, and what its columns mean."""

import csv
import re
from dataclasses import dataclass
from typing import Literal

from bbci_online.eeg.channels import microvolts_in
from bbci_online.errors import BbciError

Role = Literal["signal", "time", "marker", "label", "marker time", "rate", "ignored"]
_ROLES: dict[Role, str] = {
    "marker time": r"event date",
    "rate": r"sampl\w* ?rate",
    "time": r"(t|time|zeit|time ?stamps?|seconds)([ _:(\[].*)?",
    "marker": r"(markers?|events?|triggers?|stim(ulus)?|annotations?|cues?)([ _]?(id|channel|code|value|name))?",
    "label": r"labels?|class|condition|target",
    "ignored": r"epoch|event duration|not used|(sample[ _]?)?index|samples?|(digital|analog) channel.*|other|",
}
_NUMBER = re.compile(r"[-+−]?(\d[\d.,]*|[.,]\d+)(e[-+]?\d+)?|nan|-?inf", re.IGNORECASE)  # noqa: RUF001
_STATED_RATE = re.compile(
    r"(?:sampl\w*[ _]?(?:rate|freq\w*)|sfreq|srate)\D{0,8}(\d+(?:[.,]\d+)?)|time:(\d+)hz", re.IGNORECASE
)
_UNIT = re.compile(r"(.+?)[ _]*[(\[](\w+)[)\]]")
# A spreadsheet's error value, such as #N/A, is no comment.
_COMMENT = re.compile(r"\s*(%|#(?![A-Z/0]+[!?]?[,;\t]\s*[-\d]))")


@dataclass(frozen=True)
class Column:
    name: str
    role: Role
    scale: float = 1.0


@dataclass(frozen=True)
class Layout:
    delimiter: str
    decimal_comma: bool
    first_line: int
    columns: list[Column]
    sfreq: float | None


def is_blank(line: str) -> bool:
    return not line.strip(' \t\r\n,;|"\x1a') or bool(_COMMENT.match(line))


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return line.split()
    cells = (
        next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) if '"' in line else line.split(delimiter)
    )
    return [cell.strip() for cell in cells]


def _count_numbers(cells: list[str]) -> int:
    return sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)


def _column(heading: str) -> Column:
    key = " ".join(heading.casefold().split())
    for role, pattern in _ROLES.items():
        if re.fullmatch(pattern, key):
            return Column(heading, "ignored" if "formatted" in key else role)
    if exg := re.fullmatch(r"exg channel (\d+)", key):
        return Column(f"Ch{int(exg[1]) + 1}", "signal")
    if (unit := _UNIT.fullmatch(heading)) and unit[2].casefold().endswith("v"):
        return Column(unit[1], "signal", microvolts_in(unit[2]))
    return Column(heading, "signal")


def _old_openbci_headings(preamble: str, width: int) -> list[str]:
    """Older versions of the GUI describe their columns in comments."""
    stated = re.search(r"Number of channels = (\d+)", preamble, re.IGNORECASE)
    count = int(stated[1]) if stated else 16 if width > 16 else 8 if width > 10 else 4
    return ["index", *(f"Ch{n + 1}" for n in range(min(count, width))), *(f"Accel Channel {n}" for n in range(3))][
        :width
    ]


def find_layout(lines: list[str], name: str) -> Layout:
    """From the first lines of a file."""
    filled = [(number, line) for number, line in enumerate(lines) if not is_blank(line)]
    tail = [line for _, line in filled[-8:]]
    delimiter = max(
        "\t;|, ",
        key=lambda mark: (
            sum(_count_numbers(split(line, mark)) for line in tail)
            * (1 + 9 * (mark in "\t;|" and all(mark in line for line in tail)))
        ),
    )
    rows = [(number, split(line, delimiter)) for number, line in filled]
    typical = max((_count_numbers(cells) for _, cells in rows[-8:]), default=0)
    is_data = [typical > 0 and 2 * _count_numbers(cells) > typical and _begins_like_data(cells) for _, cells in rows]
    if not any(is_data):
        raise BbciError(
            f"'{name}' is text, but holds no table of numbers. "
            "Give a recording: a row per sample, a column per channel."
        )
    first = is_data.index(True)
    data, first_line = [cells for _, cells in rows[first:]], rows[first][0]
    preamble, width = "\n".join(lines[:first_line]), max(map(len, data))
    above = [split(line.strip().lstrip("#% "), delimiter) for line in reversed(lines[:first_line])]
    headings = max(
        (cells for cells in above if sum(map(bool, cells)) >= max(2, typical)), key=_names_a_role, default=[]
    )
    if not headings and "openbci" in preamble.casefold():
        headings = _old_openbci_headings(preamble, width)
    headings = headings or [f"Ch{number + 1}" for number in range(width)]
    columns: list[Column] = []
    for index, column in enumerate(map(_column, headings)):
        numeric = any(_NUMBER.fullmatch(cells[index]) for cells in data if index < len(cells))
        is_second_time = column.role == "time" and any(earlier.role == "time" for earlier in columns)
        useless = column.role in ("signal", "time") and not numeric
        columns.append(Column(column.name, "ignored") if useless or is_second_time else column)
    stated = _STATED_RATE.search(preamble)
    numbers = [
        cell
        for cells in data
        for cell, column in zip(cells, columns, strict=False)
        if column.role in ("signal", "time")
    ]
    decimal_comma = any(re.search(r",\d*([eE][-+]?\d+)?$", cell) for cell in numbers)
    return Layout(
        delimiter, decimal_comma, first_line, columns, stated and float((stated[1] or stated[2]).replace(",", "."))
    )


def _begins_like_data(cells: list[str]) -> bool:
    """Channels may be named 1, 2, 3, ..., but no row of samples begins with the word 'time'."""
    return not cells[0] or _column(cells[0]).role != "time"


def _names_a_role(cells: list[str]) -> bool:
    return any(_column(cell).role in ("time", "marker", "label") for cell in cells)
