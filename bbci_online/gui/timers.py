"""Doing something again and again on the Qt thread."""

from collections.abc import Callable

from PyQt5.QtCore import QObject, Qt, QTimerEvent


class _Repeater(QObject):
    """A closure connected to a QTimer could be cleared by the garbage collector while Qt still calls it."""

    _action: Callable[[], object] | None = None

    def timerEvent(self, event: QTimerEvent | None) -> None:
        if self._action:
            self._action()


def every(milliseconds: int, action: Callable[[], object], owner: QObject) -> None:
    """For as long as `owner` lives."""
    repeater = _Repeater(owner)
    repeater._action = action
    repeater.startTimer(milliseconds, Qt.TimerType.PreciseTimer)
