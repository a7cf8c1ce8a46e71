"""Live views of the EEG: traces, spectra and a head map."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyqtgraph as pg
from PyQt5.QtCore import QPointF, QRectF, Qt
from PyQt5.QtGui import QColor, QPainter, QPaintEvent, QPen
from PyQt5.QtWidgets import QWidget

from bbci_online.calibration.quality import Quality
from bbci_online.dsp.filters import filter_whole, level, rhythm_filter
from bbci_online.dsp.statistics import decibels
from bbci_online.eeg.positions import map_positions
from bbci_online.gui.console.widgets import AMBER, BLUE, GREY, INK, RED

SCOPE_S, SETTLING_S = 5.0, 1.5
_SCOPE_HZ = 100
_SIGNS = {"good": ("#cfe6f7", ""), "fair": (AMBER, "!"), "bad": (RED, "\N{MULTIPLICATION SIGN}")}


def plot(bottom: str, left: str = "") -> pg.PlotWidget:
    widget = pg.PlotWidget(background="w")
    widget.setMouseEnabled(False, False)
    widget.setMenuEnabled(False)
    widget.hideButtons()
    for side, text in (("bottom", bottom), ("left", left)):
        axis = widget.getAxis(side)
        axis.setPen(GREY)
        axis.setTextPen(INK)
        axis.enableAutoSIPrefix(False)
        axis.setLabel(text or None)
    return widget


def add_curve(widget: pg.PlotWidget, colour: str, name: str | None = None) -> pg.PlotDataItem:
    """A pen's width counts the screen's own pixels, which on a dense one would make a hairline."""
    return widget.plot(pen=pg.mkPen(colour, width=round(widget.devicePixelRatioF())), name=name)


def add_legend(widget: pg.PlotWidget, columns: int) -> pg.LegendItem:
    return widget.addLegend(offset=(2, 1), labelTextColor=INK, brush=pg.mkBrush(255, 255, 255, 215), colCount=columns)


class Scope:
    def __init__(self) -> None:
        self.widget = plot("seconds")
        self.widget.setXRange(-SCOPE_S, 0, padding=0)
        # Qt draws a curve with the GIL held, so one long curve would delay a step by milliseconds.
        self._curves: list[pg.PlotCurveItem] = []
        self._names: list[str] = []

    def show(self, samples: np.ndarray, sfreq: float, names: list[str], spacing_uv: float) -> None:
        if names != self._names:
            self._names, self._curves = names, [pg.PlotCurveItem(pen=pg.mkPen(INK)) for _ in names]
            self.widget.clear()
            for curve in self._curves:
                self.widget.addItem(curve, ignoreBounds=True)
            self.widget.getAxis("left").setTicks([[(-index, name[:12]) for index, name in enumerate(names)]])
            self.widget.setYRange(-len(names), 1, padding=0)
        factor = max(1, int(sfreq // (2 * _SCOPE_HZ)))
        rate, kept = sfreq / factor, len(samples) // factor * factor
        if kept < 2 * factor or rate < 20:
            return
        thinned = level(samples[-kept:]).reshape(-1, factor, len(names)).mean(axis=1)
        stride = max(1, int(rate // _SCOPE_HZ))
        traces = filter_whole(rhythm_filter((1.0, min(40.0, 0.45 * rate)), rate, 2), thinned)[
            -round(SCOPE_S * rate) :: stride
        ]
        heights = np.clip(traces / spacing_uv, -1.5, 1.5) - np.arange(len(names))
        times = (np.arange(len(traces)) - len(traces)) * stride / rate
        for curve, line in zip(self._curves, heights.T, strict=True):
            curve.setData(times, line, skipFiniteCheck=True)


class Spectra:
    """The median over the channels, and two of them."""

    def __init__(self) -> None:
        self.widget = plot("Hz", "dB")
        self.widget.setXRange(1, 65, padding=0)
        add_legend(self.widget, 3)
        self._curves = [
            add_curve(self.widget, colour, name) for colour, name in ((GREY, "median"), (BLUE, "C3"), (AMBER, "C4"))
        ]

    def show(self, frequencies: np.ndarray, power: np.ndarray, marked: Sequence[int | None]) -> None:
        kept = (frequencies >= 1) & (frequencies <= 65)
        frequencies, power = frequencies[kept], power[kept]
        median = np.median(power, axis=1)
        lines = [median, *(None if index is None else power[:, index] for index in marked)]
        floor = 10 * np.floor(decibels(median).min() / 10)
        self.widget.setYRange(floor - 5, floor + 55, padding=0)
        for curve, line in zip(self._curves, lines, strict=True):
            curve.setData(*([], []) if line is None else (frequencies, decibels(line)))


class HeadMap(QWidget):
    """Channels with no known position stand in rows instead."""

    def __init__(self) -> None:
        super().__init__()
        self._names: Sequence[str] = ()
        self._qualities: Mapping[int, Quality] = {}
        self.setMinimumSize(240, 220)

    def show_qualities(self, names: Sequence[str], qualities: Mapping[int, Quality]) -> None:
        if (names, qualities) != (self._names, self._qualities):
            self._names, self._qualities = names, qualities
            self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        places = {index: (x, -y) for index, (x, y) in map_positions(self._names).items() if index in self._qualities}
        radius, middle = 0.45 * min(self.width(), self.height()), QPointF(self.width() / 2, self.height() / 2 + 6)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(GREY), 1.5))
            if places:
                painter.drawEllipse(middle, radius, radius)
                painter.drawPolyline(
                    *(middle + QPointF(x, y) * radius for x, y in ((-0.1, -0.99), (0, -1.1), (0.1, -0.99)))
                )
            else:
                across = int(np.ceil(np.sqrt(len(self._qualities))))
                places = {
                    index: ((2 * (at % across) + 1) / across - 1, (2 * (at // across) + 1) / across - 1)
                    for at, index in enumerate(self._qualities)
                }
            size, font = radius * min(0.098, 0.62 / np.sqrt(len(places) or 1)), painter.font()
            for index, (x, y) in places.items():
                grade, centre = self._qualities[index].grade, middle + QPointF(x, y) * radius
                font.setPixelSize(max(6, round((0.72 if grade == "good" else 1.5) * size)))
                font.setBold(grade != "good")
                painter.setFont(font)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(_SIGNS[grade][0]))
                painter.drawEllipse(centre, size, size)
                painter.setPen(QColor("white" if grade == "bad" else INK))
                area = QRectF(centre.x() - 2 * size, centre.y() - size, 4 * size, 2 * size)
                painter.drawText(
                    area, Qt.AlignmentFlag.AlignCenter, _SIGNS[grade][1] or self._names[index].rstrip(".")[:4]
                )
