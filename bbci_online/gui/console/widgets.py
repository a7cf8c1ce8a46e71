"""Small parts that the pages share."""

from collections.abc import Callable, Iterable
from typing import Any

from PyQt5.QtCore import Qt
from PyQt5.QtGui import QPainter, QPaintEvent, QPixmap
from PyQt5.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

INK, BLUE, AMBER, RED, GREY = "#1c2430", "#0b6fb3", "#e69f00", "#b3400b", "#8a94a1"
STYLE = f"""
QWidget {{ font-size: 13px; color: {INK}; }}
QWidget:disabled {{ color: #9aa3ae; }}
QMainWindow, QScrollArea, QScrollArea > QWidget > QWidget {{ background: #f6f7f9; }}
QLabel[role=heading] {{ font-size: 20px; font-weight: 600; }}
QLabel[role=strong] {{ font-size: 15px; font-weight: 600; }}
QLabel[role=hint] {{ color: #566070; }}
QLabel[role=notice] {{ background: #e9edf2; padding: 8px 14px; }}
QLabel[role=warning] {{ background: #fff0cc; padding: 8px 14px; border-left: 5px solid {AMBER}; }}
QLabel[role=error] {{ background: #fde3d7; padding: 8px 14px; border-left: 5px solid {RED}; }}
QPushButton {{ padding: 6px 12px; background: white; border: 1px solid #c3cad4; border-radius: 4px; }}
QPushButton:hover, QPushButton:focus {{ border-color: {BLUE}; }}
QPushButton:checked {{ background: #fff0cc; }}
QPushButton[role=primary] {{ background: {BLUE}; color: white; font-weight: 600; border-color: {BLUE}; }}
QPushButton[role=primary]:focus {{ border-color: {INK}; }}
QPushButton:disabled {{ background: #eceef1; color: #9aa3ae; border-color: #dde1e6; }}
QListWidget[role=steps] {{ background: #20252c; border: none; font-size: 15px; outline: 0; }}
QListWidget[role=steps]::item {{ color: #eef1f5; background: #20252c; padding: 14px 10px; }}
QListWidget[role=steps]::item:selected {{ background: {BLUE}; }}
QListWidget[role=steps]::item:disabled {{ color: #6b7685; }}
"""
Part = QWidget | QLayout | None


def label(text: str = "", role: str = "") -> QLabel:
    """Always plain text, since it may show what a user or a stream has named."""
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    widget.setWordWrap(True)
    widget.setProperty("role", role)
    return widget


def button(text: str, action: Callable[[], None], primary: bool = False) -> QPushButton:
    widget = QPushButton(text)
    widget.setProperty("role", "primary" if primary else "")
    widget.clicked.connect(lambda: action())
    return widget


def choice(options: Iterable[tuple[str, Any]]) -> QComboBox:
    widget = QComboBox()
    widget.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    for text, value in options:
        widget.addItem(text, value)
    return widget


def select(widget: QComboBox, value: object) -> None:
    widget.setCurrentIndex(max(0, widget.findData(value)))


def number(low: float, high: float, value: float, step: float = 1, automatic: bool = False) -> QDoubleSpinBox:
    """With `automatic`, the lowest value reads 'auto'."""
    widget = QDoubleSpinBox()
    widget.setDecimals(0 if step >= 1 else 2)
    widget.setRange(low, high)
    widget.setSingleStep(step)
    widget.setValue(value)
    widget.setKeyboardTracking(False)
    widget.setSpecialValueText("auto" if automatic else "")
    return widget


def entry(placeholder: str = "", text: str = "") -> QLineEdit:
    widget = QLineEdit(text)
    widget.setPlaceholderText(placeholder)
    return widget


def _filled(layout: QBoxLayout, parts: Iterable[Part | tuple[Part, int]]) -> QBoxLayout:
    """A part may come with its stretch; None is empty space."""
    for item in parts:
        part, stretch = item if isinstance(item, tuple) else (item, 0)
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, stretch)
        else:
            layout.addWidget(part, stretch)
    return layout


def row(*parts: Part | tuple[Part, int]) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts)


def column(*parts: Part | tuple[Part, int]) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts)


def panel(layout: QLayout) -> QWidget:
    widget = QWidget()
    layout.setContentsMargins(0, 0, 0, 0)
    widget.setLayout(layout)
    return widget


def form(*rows: tuple[str, QWidget | QLayout]) -> QWidget:
    layout = QFormLayout()
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for text, field in rows:
        caption = QLabel(text)
        caption.setMinimumWidth(96)
        layout.addRow(caption, field)
    return panel(layout)


def side_bar(*parts: Part) -> QScrollArea:
    """It scrolls where the screen is too low for it."""
    area, inner = QScrollArea(), panel(column(*parts))
    inner.setContentsMargins(0, 0, 12, 0)
    area.setWidget(inner)
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFixedWidth(340)
    return area


class Picture(QWidget):
    """A PNG, as large as it fits."""

    def __init__(self, content: bytes) -> None:
        super().__init__()
        self._pixmap = QPixmap()
        self._pixmap.loadFromData(content)
        self._scaled = QPixmap()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        ratio = self.devicePixelRatioF()
        size = self._pixmap.size().scaled(self.size() * ratio, Qt.AspectRatioMode.KeepAspectRatio)
        if size != self._scaled.size():
            self._scaled = self._pixmap.scaled(size, transformMode=Qt.TransformationMode.SmoothTransformation)
            self._scaled.setDevicePixelRatio(ratio)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), Qt.GlobalColor.white)
            painter.drawPixmap(
                round(self.width() - size.width() / ratio) // 2,
                round(self.height() - size.height() / ratio) // 2,
                self._scaled,
            )
