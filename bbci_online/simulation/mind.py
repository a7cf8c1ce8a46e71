"""What the simulated participant tries to do, given what the screen shows."""

from dataclasses import dataclass

from bbci_online.tasks.base import Phase, Snapshot
from bbci_online.tasks.basket import MIDDLE, BasketSnapshot
from bbci_online.tasks.calibration import CueSnapshot
from bbci_online.tasks.cursor import CursorSnapshot
from bbci_online.tasks.feedback import FeedbackSnapshot
from bbci_online.tasks.rest import RestSnapshot
from bbci_online.tasks.spelling.speller import SpellerSnapshot
from bbci_online.tasks.spelling.symbols import FINISH, aim, wanted
from bbci_online.tasks.tapping import TappingSnapshot

FREE_TEXT = "hello world"
# From a change of mind until the control value follows: reaction, the rhythm's settling and half a window.
EEG_DELAY_S = 0.8
_BALL_ASTRAY = 0.2


@dataclass(frozen=True)
class Intent:
    imagine: str | None = None
    has_feedback: bool = False
    decision: int = 0
    """Counts the decisions, so that two in a row to the same side are two attempts."""
    taps_per_min: float | None = None


class Mind:
    def __init__(self, delay_s: float = EEG_DELAY_S) -> None:
        self._delay_s = delay_s

    def intent(self, screen: Snapshot | None) -> Intent:
        in_trial = screen is not None and screen.phase is Phase.TRIAL
        if isinstance(screen, CueSnapshot):
            return Intent(screen.cue)
        if isinstance(screen, FeedbackSnapshot):
            return Intent(self._steer(screen) if in_trial else None, True, screen.trial)
        if isinstance(screen, SpellerSnapshot):
            return Intent(screen.sides[self._spell(screen)] if in_trial else None, True, screen.trial)
        if isinstance(screen, TappingSnapshot) and in_trial:
            return Intent(taps_per_min=screen.taps_per_min)
        return Intent(screen.eyes) if isinstance(screen, RestSnapshot) else Intent()

    @staticmethod
    def _steer(screen: FeedbackSnapshot) -> str | None:
        if isinstance(screen, CursorSnapshot) and screen.centre is not None and not screen.active:
            return None
        if isinstance(screen, BasketSnapshot) and screen.target == MIDDLE:
            astray = abs(screen.position) > _BALL_ASTRAY
            return screen.fields[0 if screen.position > 0 else -1] if astray else None
        return screen.target

    def _spell(self, screen: SpellerSnapshot) -> int:
        """0 is left, and 1 is right."""
        symbol = wanted(screen.text, screen.goal or FREE_TEXT)
        if screen.mode != "spelling":
            return 1 - screen.prompt if screen.mode == "finishing" and symbol != FINISH else screen.prompt
        group = aim(screen.groups, symbol) or 0
        if (arrow := screen.arrow) is None:
            return group
        # They stop turning early, because they know that the arrow runs on.
        ahead = (group - arrow.angle + 0.5) % 6 - 0.5
        return int(ahead < (max(0.3, self._delay_s * arrow.sectors_per_s) if arrow.turning else 0.5))
