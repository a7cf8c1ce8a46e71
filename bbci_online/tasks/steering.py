"""Which way a two-class control value steers."""

from collections.abc import Sequence

from bbci_online.errors import BbciError
from bbci_online.tasks.base import Control

# The class means are at -1 and +1; far beyond them lie artifacts, which must not fling the cursor.
CONTROL_LIMIT = 2.0


def clip(value: float, limit: float = 1.0) -> float:
    return max(-limit, min(limit, value))


class Steering:
    """The first class steers left, unless that would cross the hands."""

    def __init__(self, classes: Sequence[str]) -> None:
        if len(classes) != 2:
            raise BbciError(f"This task needs a model of two classes, not {len(classes)}. Train one on a pair.")
        crossed = classes[0].casefold() == "right" or classes[1].casefold() == "left"
        self.left, self.right = reversed(classes) if crossed else classes
        self._sign = -1 if crossed else 1

    def rightward(self, control: Control) -> float:
        return self._sign * clip(control[0], CONTROL_LIMIT)

    def side(self, position: float) -> str:
        return self.right if position > 0 else self.left
