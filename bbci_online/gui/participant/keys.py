"""Key presses for the tapping tasks, timed as exactly as Qt allows."""

import math
import time

from PyQt5.QtCore import QEvent, QObject, Qt
from PyQt5.QtGui import QKeyEvent

from bbci_online.eeg.markers import PRESS
from bbci_online.session.experiment import Experiment
from bbci_online.tasks.tapping import TappingSnapshot

_SIDES: dict[int, str] = {Qt.Key.Key_F: "left", Qt.Key.Key_J: "right"}
_LONGEST_WAIT_S = 1.0


class EventClock:
    """The window system stamps events on a clock of its own. The quickest event so far gives that clock's offset."""

    def __init__(self) -> None:
        self._offset = math.inf

    def age_s(self, stamp_ms: int, now_s: float) -> float:
        delay = now_s - stamp_ms / 1000
        if not stamp_ms or not 0 <= delay - self._offset < _LONGEST_WAIT_S:
            self._offset = delay
        return delay - self._offset


class TapListener(QObject):
    """Filters the whole application's events, so the keys work whichever window has the focus."""

    def __init__(self, experiment: Experiment, parent: QObject) -> None:
        super().__init__(parent)
        self._experiment, self._clock = experiment, EventClock()

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if not isinstance(event, QKeyEvent) or event.key() not in _SIDES:
            return False
        if not isinstance(self._experiment.display.status.snapshot, TappingSnapshot):
            return False
        age_s = self._clock.age_s(event.timestamp(), time.perf_counter())
        if event.type() == QEvent.Type.KeyPress and not event.isAutoRepeat():
            self._experiment.source.mark_now(PRESS + _SIDES[event.key()], age_s)
        return True
