"""Doing something again and again on the Qt thread."""

from collections.abc import Callable

from PyQt5.QtCore import QObject, Qt, QTimer


def every(milliseconds: int, action: Callable[[], object], owner: QObject) -> None:
    """For as long as `owner` lives."""

    def act() -> None:
        action()

    timer = QTimer(owner)
    timer.setTimerType(Qt.TimerType.PreciseTimer)
    timer.timeout.connect(act)
    timer.start(milliseconds)
