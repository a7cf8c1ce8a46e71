"""Drawing in time with a run's steps.

Right after a step, a frame shows the newest state soonest, and is finished before the next step needs the GIL.
"""

import time
from collections.abc import Callable

from PyQt5.QtCore import QObject, pyqtSignal, pyqtSlot

from bbci_online.gui.timers import Repeater
from bbci_online.session.controls import Display

# The participant's frame goes first.
OPERATOR_DELAY_MS = 5
_LEAST_GAP_MS, _SLACK_MS = 30, 25


class _Relay(QObject):
    """Has no parent, so a run can still call it when the widget is gone."""

    shown = pyqtSignal()

    def __call__(self) -> None:
        self.shown.emit()


class Pacer(Repeater):
    """A step brings its next call forward, to `delay_ms` after the step."""

    def __init__(
        self, display: Display, interval_ms: int, action: Callable[[], object], owner: QObject, delay_ms: int = 0
    ) -> None:
        super().__init__(interval_ms, action, owner)
        self._delay_ms, self._ready_at = delay_ms, 0.0
        display.watchers.append(relay := _Relay())
        relay.shown.connect(self._hasten)

    @pyqtSlot()
    def _hasten(self) -> None:
        """Not at every step, where the interval is longer or a simulation hurries."""
        if self._action and (now := time.perf_counter()) >= self._ready_at:
            self._ready_at = now + max(_LEAST_GAP_MS, self._interval_ms - _SLACK_MS) / 1000
            self.call_in(self._delay_ms)
