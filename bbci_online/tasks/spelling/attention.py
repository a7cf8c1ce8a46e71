"""Telling a participant who is trying from one who is not."""

from bbci_online.tasks.spelling.selectors import Choice


class IdleWatch:
    """Suspicion grows with weak choices, time-outs and a signal that never changes, and fades with firm choices."""

    _SAME_IN_A_ROW = 14

    def __init__(self, limit: float) -> None:
        self._limit = limit
        self.trust("")

    def trust(self, text: str) -> None:
        self._suspicion, self._same, self._last = 0.0, 0, -1
        self.trusted_text = self._text_before_streak = text

    def is_idle(self, choice: Choice, way: int, text: str) -> bool:
        """`way` tells alike choices from others; `text` is what stood before the choice."""
        if not self._suspicion:
            self.trusted_text = text
        if way != self._last:
            self._same, self._text_before_streak = 0, text
        self._same, self._last = self._same + 1, way
        self._suspicion = max(0.0, self._suspicion + (2 if choice.group is None else 1 if choice.is_weak else -0.7))
        if self._limit and self._same >= self._SAME_IN_A_ROW:
            self.trusted_text = self._text_before_streak
            return True
        return 0 < self._limit <= self._suspicion


class Challenge:
    """Left and right in turn, as prompted. Chance and a stuck signal rarely get through; one slip costs little."""

    def __init__(self, length: int, slips_allowed: float) -> None:
        self.length, self._slips_left = length, slips_allowed
        self.passed = self.prompt = 0

    def answer(self, side: int | None) -> bool | None:
        """Whether the challenge is met or failed, once that is settled."""
        if side == self.prompt:
            self.passed, self.prompt = self.passed + 1, 1 - self.prompt
        else:
            self.passed, self._slips_left = max(0, self.passed - 4), self._slips_left - 1
        return True if self.passed >= self.length else False if self._slips_left < 0 else None
