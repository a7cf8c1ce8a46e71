"""Drawing in time with a run's steps.

Right after a step, a frame shows the newest state soonest, and is finished before the next step needs the GIL.
"""

import time
from collections.abc import Callable

from PyQt5.QtCore import QBasicTimer, QObject, Qt, QTimerEvent, pyqtSignal, pyqtSlot

from bbci_online.session.controls import Display

# The participant's frame goes first.
OPERATOR_DELAY_MS = 5
_LEAST_GAP_MS, _SLACK_MS = 30, 25


class _Relay(QObject):
    """Has no parent, so a run can still call it when the widget is gone."""

    shown = pyqtSignal()

    def __call__(self) -> None:
        self.shown.emit()


class Pacer(QObject):
    """Calls `action` every `interval_ms` for as long as `owner` lives; a step brings the next call forward."""

    _action: Callable[[], object] | None = None

    def __init__(
        self, display: Display, interval_ms: int, action: Callable[[], object], owner: QObject, delay_ms: int = 0
    ) -> None:
        super().__init__(owner)
        self._action, self._interval_ms, self._delay_ms = action, interval_ms, delay_ms
        self._timer, self._ready_at = QBasicTimer(), 0.0
        self._wait(interval_ms)
        display.watchers.append(relay := _Relay())
        relay.shown.connect(self._hasten)

    def _wait(self, milliseconds: int) -> None:
        self._timer.start(milliseconds, Qt.TimerType.PreciseTimer, self)

    @pyqtSlot()
    def _hasten(self) -> None:
        """Not at every step, where the interval is longer or a simulation hurries."""
        if self._action and (now := time.perf_counter()) >= self._ready_at:
            self._ready_at = now + max(_LEAST_GAP_MS, self._interval_ms - _SLACK_MS) / 1000
            self._wait(self._delay_ms)

    def timerEvent(self, event: QTimerEvent | None) -> None:
        if self._action:
            self._wait(self._interval_ms)
            self._action()
