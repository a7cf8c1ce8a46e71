"""A rate-controlled cursor with a target for each of three or more classes."""

import cmath
import math
from dataclasses import dataclass

from bbci_online.dsp.steps import STEP_S, to_steps
from bbci_online.tasks.base import Context, Control, Event
from bbci_online.tasks.feedback import CursorSettings, FeedbackSnapshot, FeedbackTask
from bbci_online.tasks.steering import CONTROL_LIMIT, clip


@dataclass(frozen=True, kw_only=True)
class RadialSnapshot(FeedbackSnapshot):
    """Points are complex numbers, up being imaginary. The fields begin at a distance of 1."""

    point: complex
    directions: tuple[complex, ...]


class RadialCursor(FeedbackTask):
    """Each class's output pulls toward its field. `position` is the way made toward the target."""

    def __init__(self, settings: CursorSettings, context: Context, speed: float) -> None:
        # Counterclockwise from the upper left, which puts the hands on their sides and a third class below.
        fields = sorted(context.classes, key=lambda name: {"left": -1, "right": 1}.get(name.casefold(), 0))
        super().__init__(settings, context, fields)
        turns = (0.25 + (0.5 + number) / len(fields) for number in range(len(fields)))
        self._directions = {name: cmath.rect(1, 2 * math.pi * turn) for name, turn in zip(fields, turns, strict=True)}
        self._settings, self._speed, self._point = settings, speed * (len(fields) - 1) / len(fields), 0j

    def begin_trial(self) -> list[Event]:
        self._point = 0j
        return super().begin_trial()

    def step_trial(self, control: Control) -> list[Event]:
        pulls = zip(self.context.classes, control, strict=True)
        pull = sum(clip(output, CONTROL_LIMIT) * self._directions[name] for name, output in pulls)
        self._point += self.active * self._speed * STEP_S * pull
        self.move(clip((self._point / self._directions[str(self.target)]).real))
        if not self.active and self.trial_steps >= to_steps(self._settings.hold_s):
            self.active = True
            return [Event("release")]
        if abs(self._point) >= 1 or (self.cued_trial_is_over and self._point):
            return self.decide(max(self.fields, key=lambda name: (self._point / self._directions[name]).real))
        return self.decide(None) if self.trial_steps >= to_steps(self._settings.timeout_s) else []

    def snapshot(self) -> RadialSnapshot:
        progress = self.progress()
        point = self._point if progress["target"] else 0j
        return RadialSnapshot(**progress, point=point, directions=tuple(self._directions.values()))
