"""Text tables: the OpenBCI GUI's, OpenViBE's, and plain CSV with a marker or label column."""

import csv
import math
import re
import tempfile
import weakref
from array import array
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

import numpy as np

from bbci_online.dsp.timeline import place_all
from bbci_online.eeg.channels import Channel, channel_type, complete_names
from bbci_online.eeg.limits import require_plausible_signal
from bbci_online.eeg.markers import GAP, Marker, marker_key
from bbci_online.eeg.recording import Recording, StoredSamples
from bbci_online.errors import BbciError
from bbci_online.files.formats.table_layout import Layout, find_layout, is_blank, split
from bbci_online.files.text import text_lines

MAX_BYTES = 8 * 2**30
_HEAD_LINES = 200
_NO_VALUE = ("", "na", "n/a", "null", "none", "nan", "-")


class _Rows:
    """Reads rows one by one. The samples go to a temporary file, so a table may be larger than the memory."""

    def __init__(self, source: Path, layout: Layout) -> None:
        self._source, self._layout = source, layout
        self.by_role = {column.role: index for index, column in reversed(list(enumerate(layout.columns)))}
        self.signals = [index for index, column in enumerate(layout.columns) if column.role == "signal"]
        self._cues = {index: "" for index, column in enumerate(layout.columns) if column.role in ("marker", "label")}
        self.spool = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self.spool.close)
        self.count, self.times, self.stated_rate = 0, array("d"), layout.sfreq
        self.markers: list[Marker] = []
        self.timed_markers: list[tuple[float, str]] = []

    def _number(self, cell: str, line: int) -> float:
        text = cell.replace("\N{MINUS SIGN}", "-")
        if self._layout.decimal_comma:
            grouped = re.fullmatch(r"[-+]?\d{1,3}(\.\d{3})+,\d*", text)
            text = "?" if "." in text and not grouped else text.replace(".", "").replace(",", ".")
        elif re.fullmatch(r"[-+]?\d{1,3}(,\d{3})+\.\d*", text):
            text = text.replace(",", "")
        try:
            return math.nan if text.casefold() in _NO_VALUE else float(text)
        except ValueError:
            raise BbciError(
                f"'{self._source}', line {line}: '{cell[:40]}' is not a number with a decimal "
                f"{'comma' if self._layout.decimal_comma else 'point'}, as the others are. "
                "Correct it, or remove the line."
            ) from None

    def add(self, cells: list[str], line: int) -> None:
        cells = cells + [""] * (len(self._layout.columns) - len(cells))
        try:
            if self._layout.decimal_comma:
                raise ValueError
            values = [float(cells[index]) for index in self.signals]
        except ValueError:
            values = [self._number(cells[index], line) for index in self.signals]
        self.spool.write(array("d", values))
        if "time" in self.by_role:
            self.times.append(self._number(cells[self.by_role["time"]], line))
        if "rate" in self.by_role and not self.count:
            self.stated_rate = self._number(cells[self.by_role["rate"]], line)
        for index, previous in self._cues.items():
            label = self._cues[index] = cells[index]
            if "marker time" in self.by_role:
                pairs = zip(cells[self.by_role["marker time"]].split(":"), label.split(":"), strict=False)
                self.timed_markers += [(self._number(time, line), code) for time, code in pairs if code]
            elif label != previous and label.casefold() not in _NO_VALUE:
                # In a marker column 0 means "nothing"; in a label column it may be a class.
                is_nothing = self._layout.columns[index].role == "marker" and marker_key(label) == "0"
                self.markers += [] if is_nothing else [Marker(label, self.count)]
        self.count += 1


def _rate_and_times(rows: _Rows, layout: Layout, name: str, notes: list[str]) -> tuple[float, np.ndarray]:
    times = np.array(rows.times)
    if (known := np.flatnonzero(np.isfinite(times))).size > len(times) / 2 > 1:
        slope = (times[known[-1]] - times[known[0]]) / (known[-1] - known[0])
        times = np.interp(range(len(times)), known, times[known] - slope * known) + slope * np.arange(len(times))
    usable = len(times) > 1 and np.isfinite(times).all() and times[-1] > times[0]
    if rows.stated_rate is not None and not (usable and rows.timed_markers):
        return rows.stated_rate, np.empty(0)
    if not usable:
        raise BbciError(
            f"'{name}' does not tell its sampling rate. Add a column 'time' with rising seconds, "
            "or a first line such as '# sample rate = 250'."
        )
    steps = np.diff(times)
    interval = max(steps[steps <= 10 * steps.mean()].mean(), 1e-9)
    heading = layout.columns[rows.by_role["time"]].name.casefold()
    if re.search(r"ms\b|milli", heading) or (interval > 0.1 and not re.search(r"\bs\b|_s$|sec|hz", heading)):
        notes += [] if re.search(r"ms\b|milli", heading) else [f"{name}: the times were taken as milliseconds."]
        times, interval = times / 1000, interval / 1000
    rate = 1 / interval
    return rows.stated_rate or (float(np.rint(rate)) if abs(rate - np.rint(rate)) < 0.002 * rate else rate), times


def read_table(source: Path) -> Recording:
    if source.stat().st_size > MAX_BYTES:
        raise BbciError(
            f"'{source}' is beyond the limit of {MAX_BYTES >> 30} GiB for a table. Convert it to BrainVision."
        )
    notes: list[str] = []
    try:
        with text_lines(source, notes) as lines:
            head = list(islice(lines, _HEAD_LINES))
            layout = find_layout(head, str(source))
            rows = _Rows(source, layout)
            require_plausible_signal(len(rows.signals), 1, source.name)
            _fill(rows, layout, chain(head, lines), source, notes)
    except csv.Error as error:
        raise BbciError(f"'{source}' is no readable table ({error}). Check its quotes.") from None
    sfreq, times = _rate_and_times(rows, layout, source.name, notes)
    require_plausible_signal(len(rows.signals), sfreq, source.name)
    markers, timed = rows.markers, [(time, code) for time, code in rows.timed_markers if math.isfinite(time)]
    if len(times):
        gaps, places = place_all(times, sfreq, np.array([time for time, _ in timed]))
        markers += [Marker(GAP, gap) for gap in gaps]
        markers += [Marker(code, int(sample)) for (_, code), sample in zip(timed, places, strict=True)]
        notes += [f"{source.name}: the times jump in {len(gaps)} places, which are marked as gaps."] * bool(gaps)
    columns = [layout.columns[index] for index in rows.signals]
    names, scales = (
        complete_names([column.name for column in columns], len(columns)),
        np.array([column.scale for column in columns]),
    )

    def read(start: int, stop: int) -> np.ndarray:
        rows.spool.seek(start * 8 * len(names))
        with np.errstate(over="ignore"):
            return np.frombuffer(rows.spool.read((stop - start) * 8 * len(names))).reshape(-1, len(names)) * scales

    channels = tuple(Channel(name, channel_type(name)) for name in names)
    return Recording(
        StoredSamples((rows.count, len(names)), read), sfreq, channels, tuple(markers), source.name, tuple(notes)
    )


def _fill(rows: _Rows, layout: Layout, lines: Iterator[str], source: Path, notes: list[str]) -> None:
    short_line = 0
    has_headings = any(column.role in ("time", "marker", "label") for column in layout.columns)
    for number, line in enumerate(islice(lines, layout.first_line, None), layout.first_line + 1):
        if is_blank(line):
            continue
        cells = split(line.rstrip("\r\n"), layout.delimiter)
        if short_line or (has_headings and any(cells[len(layout.columns) :]) and layout.sfreq is None):
            raise BbciError(
                f"'{source}', line {short_line or number}, does not have {len(layout.columns)} columns. Correct the "
                "line; decimal commas need semicolons between the columns."
            )
        if len(cells) <= rows.signals[-1]:
            short_line = number
        else:
            rows.add(cells, number)
    if short_line:
        notes.append(f"{source.name} is cut short in line {short_line}, which is left out.")
