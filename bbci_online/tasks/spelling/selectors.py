"""How control values become choices among groups."""

from dataclasses import dataclass
from typing import Protocol

from bbci_online.dsp.steps import STEP_S, to_steps
from bbci_online.tasks.steering import clip


@dataclass(frozen=True)
class Choice:
    group: int | None
    """None is a time-out."""
    is_weak: bool
    """Whether it looks more like drifting than like trying."""


class Selector(Protocol):
    @property
    def active(self) -> bool: ...

    def restart(self, likeliest: int = 0) -> None: ...

    def step(self, rightward: float) -> Choice | None: ...


class SideSelector:
    """The rate cursor, with a spring toward the middle, so that a weak signal reaches neither side."""

    _SPRING_PER_S = 0.35
    # A firm control value of 1 covers the distance in about 1 / speed.
    _WEAK_AFTER_DISTANCES = 4.0

    def __init__(self, hold_s: float, speed: float, timeout_s: float) -> None:
        self._hold_steps, self.speed, self._timeout_steps = to_steps(hold_s), speed, to_steps(timeout_s)
        self.restart()

    def restart(self, likeliest: int = 0) -> None:
        self.position, self._steps = 0.0, 0

    @property
    def active(self) -> bool:
        return self._steps >= self._hold_steps

    def step(self, rightward: float) -> Choice | None:
        if self.active:
            self.position = clip(self.position + STEP_S * self.speed * (rightward - self._SPRING_PER_S * self.position))
        self._steps += 1
        if abs(self.position) >= 1:
            return Choice(
                int(self.position > 0),
                (self._steps - self._hold_steps) * STEP_S * self.speed > self._WEAK_AFTER_DISTANCES,
            )
        return Choice(None, True) if self._steps >= self._hold_steps + self._timeout_steps else None


class ArrowSelector:
    """Hex-o-Spell's arrow. Its angle counts sectors clockwise; sector k reaches from k - 0.5 to k + 0.5."""

    _TIMEOUT_TURNS = 4
    _WEAK_SHARE = 0.25

    def __init__(self, threshold: float, turn_s: float, select_s: float, lock_s: float) -> None:
        self._threshold, self._select_s, self._lock_steps = threshold, select_s, to_steps(lock_s)
        self.sectors_per_s = 6 / turn_s
        self.restart()

    def restart(self, likeliest: int = 0) -> None:
        self.angle, self.length, self.turning = (likeliest - 0.35) % 6, 0.0, False
        self._steps = self._undecided_steps = 0

    @property
    def active(self) -> bool:
        return self._steps > self._lock_steps

    def step(self, rightward: float) -> Choice | None:
        self._steps += 1
        if not self.active:
            return None
        self.turning = rightward < -self._threshold
        self._undecided_steps += abs(rightward) <= self._threshold
        self.angle = (self.angle + self.turning * self.sectors_per_s * STEP_S) % 6
        self.length = max(0.0, self.length + (1 if rightward > self._threshold else -1) * STEP_S / self._select_s)
        if self.length >= 1:
            return Choice(
                round(self.angle) % 6, self._undecided_steps > self._WEAK_SHARE * (self._steps - self._lock_steps)
            )
        return Choice(None, True) if self._steps * STEP_S * self.sectors_per_s > 6 * self._TIMEOUT_TURNS else None
