"""What the simulated participant tries to do, given what the screen shows."""

from dataclasses import dataclass

from bbci_online.tasks.base import Phase, Snapshot
from bbci_online.tasks.basket import MIDDLE, BasketSnapshot
from bbci_online.tasks.calibration import CueSnapshot
from bbci_online.tasks.cursor import CursorSnapshot
from bbci_online.tasks.feedback import FeedbackSnapshot

_BALL_ASTRAY = 0.2


@dataclass(frozen=True)
class Intent:
    imagine: str | None = None
    has_feedback: bool = False
    decision: int = 0
    """Counts the decisions, so that two in a row to the same side are two attempts."""


class Mind:
    def intent(self, screen: Snapshot | None) -> Intent:
        if isinstance(screen, CueSnapshot):
            return Intent(screen.cue)
        if isinstance(screen, FeedbackSnapshot):
            return Intent(self._steer(screen) if screen.phase is Phase.TRIAL else None, True, screen.trial)
        return Intent()

    @staticmethod
    def _steer(screen: FeedbackSnapshot) -> str | None:
        if isinstance(screen, CursorSnapshot) and screen.centre is not None and not screen.active:
            return None
        if isinstance(screen, BasketSnapshot) and screen.target == MIDDLE:
            astray = abs(screen.position) > _BALL_ASTRAY
            return screen.fields[0 if screen.position > 0 else -1] if astray else None
        return screen.target
