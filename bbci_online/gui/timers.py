"""Doing something again and again on the Qt thread."""

from collections.abc import Callable

from PyQt5.QtCore import QObject, Qt, QTimerEvent


class Repeater(QObject):
    """Lives as long as `owner`. Its timer is the QObject's own, the only kind that is sure to end with it.

    A closure connected to a QTimer could be cleared by the garbage collector while Qt still calls it.
    """

    _action: Callable[[], object] | None = None

    def __init__(self, milliseconds: int, action: Callable[[], object], owner: QObject) -> None:
        super().__init__(owner)
        self._action, self._interval_ms = action, milliseconds
        self._timer, self._waiting_ms = self.startTimer(milliseconds, Qt.TimerType.PreciseTimer), milliseconds

    def call_in(self, milliseconds: int) -> None:
        """Moves the next call; the interval counts on from it."""
        self.killTimer(self._timer)
        self._timer, self._waiting_ms = self.startTimer(milliseconds, Qt.TimerType.PreciseTimer), milliseconds

    def timerEvent(self, event: QTimerEvent | None) -> None:
        if self._action:
            if self._waiting_ms != self._interval_ms:
                self.call_in(self._interval_ms)
            self._action()


def every(milliseconds: int, action: Callable[[], object], owner: QObject) -> None:
    Repeater(milliseconds, action, owner)
