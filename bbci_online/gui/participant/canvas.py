"""Drawing on a stage of 1600 by 900 units with its origin in the middle, whatever the window's size."""

from collections.abc import Sequence

from PyQt5.QtCore import QPointF, QRectF, Qt
from PyQt5.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF

WIDTH, HEIGHT = 1600, 900
BACKGROUND, PANEL, DIM, INK = "#20252c", "#333b46", "#a0abb9", "#eef1f5"
# Blue and amber stay apart for colour-blind people; an outcome also has a shape.
TARGET, GOOD, BAD = "#3d8fd1", "#7cc4f2", "#e6a23c"
Point = tuple[float, float]


class Canvas:
    def __init__(self, painter: QPainter, width: float, height: float) -> None:
        self._painter = painter
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(width / 2, height / 2)
        scale = min(width / WIDTH, height / HEIGHT)
        painter.scale(scale, scale)

    def _style(self, fill: str | None, outline: str | None = None, thickness: float = 5) -> None:
        self._painter.setBrush(QColor(fill) if fill else QColor(0, 0, 0, 0))
        pen = (
            QPen(QColor(outline), thickness, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)
            if outline
            else QPen(Qt.PenStyle.NoPen)
        )
        self._painter.setPen(pen)

    def box(
        self, x: float, y: float, width: float, height: float, fill: str | None, outline: str | None = None
    ) -> None:
        self._style(fill, outline)
        self._painter.drawRoundedRect(QRectF(x - width / 2, y - height / 2, width, height), 12, 12)

    def disc(self, x: float, y: float, radius: float, fill: str | None, outline: str | None = None) -> None:
        self._style(fill, outline)
        self._painter.drawEllipse(QPointF(x, y), radius, radius)

    def polygon(self, points: Sequence[Point], fill: str | None, outline: str | None = None) -> None:
        self._style(fill, outline)
        self._painter.drawPolygon(QPolygonF([QPointF(*point) for point in points]))

    def line(self, points: Sequence[Point], colour: str, thickness: float = 5) -> None:
        self._style(None, colour, thickness)
        self._painter.drawPolyline(QPolygonF([QPointF(*point) for point in points]))

    def cross(self, x: float, y: float, reach: float, colour: str, thickness: float = 10) -> None:
        self.line([(x - reach, y), (x + reach, y)], colour, thickness)
        self.line([(x, y - reach), (x, y + reach)], colour, thickness)

    def outcome(self, x: float, y: float, is_hit: bool, colour: str = BACKGROUND) -> None:
        strokes = [[(-38, 2), (-12, 30), (40, -32)]] if is_hit else [[(-32, -32), (32, 32)], [(-32, 32), (32, -32)]]
        for stroke in strokes:
            self.line([(x + dx, y + dy) for dx, dy in stroke], colour, 14)

    def text(
        self,
        x: float,
        y: float,
        text: str,
        size: float,
        colour: str = INK,
        width: float = WIDTH - 100,
        from_left: bool = False,
    ) -> None:
        """Centred, or beginning at x. It shrinks to fit the width."""
        font = QFont(self._painter.font())
        font.setPixelSize(round(size))
        if (needed := QFontMetricsF(font).horizontalAdvance(text)) > width:
            font.setPixelSize(max(8, int(size * width / needed)))
        self._painter.setFont(font)
        self._painter.setPen(QColor(colour))
        metrics = QFontMetricsF(font)
        left = x if from_left else x - metrics.horizontalAdvance(text) / 2
        self._painter.drawText(QPointF(left, y + metrics.capHeight() / 2), text)
