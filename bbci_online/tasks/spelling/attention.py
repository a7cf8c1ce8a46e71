"""Telling a participant who is trying from one who is not."""

import math
from collections import Counter, deque

from bbci_online.tasks.spelling.selectors import Choice

_RECENT, _ONE_SIDED = 16, 15
_FIRM_IN_A_ROW = 4


class IdleWatch:
    """Suspects idleness after `limit` weak choices, which firm ones slowly make up for, or when the signal is stuck."""

    def __init__(self, limit: float) -> None:
        self._limit = limit
        self.trust("")

    def trust(self, text: str) -> None:
        self._suspicion, self._firm, self.trusted_text = 0.0, 0, text
        self._recent: deque[tuple[int, str]] = deque(maxlen=_RECENT)

    def is_idle(self, choice: Choice, way: int, text: str) -> bool:
        """`way` tells alike choices from others; `text` is what stood before the choice."""
        if self._firm >= _FIRM_IN_A_ROW:
            self.trusted_text = text
        self._firm = 0 if choice.is_weak else self._firm + 1
        self._suspicion = max(0.0, self._suspicion + (2 if choice.group is None else 1 if choice.is_weak else -0.15))
        self._recent.append((way, text))
        return 0 < self._limit <= self._suspicion

    def is_stuck(self) -> bool:
        """Asked only when the text changes, since the way to 'rest' or 'finish' is one-sided too."""
        if not self._limit or max(Counter(way for way, _ in self._recent).values()) < _ONE_SIDED:
            return False
        self.trusted_text = self._recent[0][1]
        return True


class Challenge:
    """Left and right in turn, as prompted. Chance and a stuck signal rarely get through."""

    def __init__(self, length: int, slips_allowed: float = math.inf) -> None:
        self.length, self._slips_left = length, slips_allowed
        self.passed = self.prompt = 0

    def answer(self, side: int | None) -> bool | None:
        """Whether the challenge is met or failed, once that is settled."""
        if side == self.prompt:
            self.passed, self.prompt = self.passed + 1, 1 - self.prompt
        else:
            self.passed, self._slips_left = max(0, self.passed - 4), self._slips_left - 1
        return True if self.passed >= self.length else False if self._slips_left < 0 else None
