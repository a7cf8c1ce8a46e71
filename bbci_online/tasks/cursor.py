"""The rate- and position-controlled cursors of the Berlin BCI paper, section 3.1."""

from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from bbci_online.dsp.steps import STEP_S, to_steps
from bbci_online.tasks.base import Context, Control, Event, Task, TaskSettings
from bbci_online.tasks.feedback import CursorSettings, FeedbackSnapshot, FeedbackTask
from bbci_online.tasks.radial import RadialCursor
from bbci_online.tasks.steering import Steering, clip


class RateSettings(CursorSettings):
    speed: float | None = Field(gt=0, le=25)


class TimedSettings(RateSettings):
    classes: tuple[str, str]
    learning: Literal["bias", "classifier", "patches"]
    timeout_s: float = Field(ge=3.85, le=600)


class PositionSettings(CursorSettings):
    scale: float = Field(gt=0, le=25)
    centre: float = Field(gt=0, lt=1)


@dataclass(frozen=True, kw_only=True)
class CursorSnapshot(FeedbackSnapshot):
    """The fields begin at positions -1 and +1."""

    centre: float | None
    """How far the zone reaches in which the cursor is armed, if it has to be."""


def _speed_for(context: Context) -> float:
    """A weak signal needs longer to add up; the Berlin study, too, set the speed for each person."""
    return float(np.interp(context.accuracy or 0, (0.8, 0.93), (1.0, 1.8)))


class CursorTask(FeedbackTask):
    def __init__(self, settings: CursorSettings, context: Context, centre: float | None = None) -> None:
        self.steering = Steering(context.classes)
        super().__init__(settings, context, [self.steering.left, self.steering.right])
        self._centre = centre
        self._hold_steps = to_steps(settings.hold_s)
        self._timeout_steps = to_steps(settings.timeout_s)

    def _judge(self) -> list[Event]:
        if (self.active and abs(self.position) >= 1) or self.cued_trial_is_over:
            return self.decide(self.steering.side(self.position) if self.position else None)
        return self.decide(None) if self.trial_steps >= self._timeout_steps else []

    def snapshot(self) -> CursorSnapshot:
        return CursorSnapshot(**self.progress(), centre=self._centre)


class RateCursor(CursorTask):
    """Held in the middle, then released; each step adds a fraction of the control value to the position."""

    Settings: ClassVar[type[TaskSettings]] = RateSettings

    def __init__(self, settings: RateSettings, context: Context) -> None:
        super().__init__(settings, context)
        # A recorded person cannot correct the cursor, so it is paced to use their whole trial.
        cued_s = context.cued_trial_s
        self._speed = (
            (settings.speed or _speed_for(context)) if cued_s is None else 1 / max(cued_s - settings.hold_s, 0.5)
        )

    @classmethod
    def create(cls, settings: RateSettings, context: Context) -> Task:
        if len(context.classes) == 2 or cls is not RateCursor:
            return cls(settings, context)
        cued_s = context.cued_trial_s
        return RadialCursor(settings, context, 1 / cued_s if cued_s else settings.speed or _speed_for(context))

    def step_trial(self, control: Control) -> list[Event]:
        self.move(clip(self.position + self.active * self._speed * STEP_S * self.steering.rightward(control)))
        if not self.active and self.trial_steps >= self._hold_steps:
            self.active = True
            return [Event("release")]
        return self._judge()


class TimedCursor(RateCursor):
    """Every trial lasts `timeout_s`, and the side decides. Trials of one length are what co-adaptation learns from."""

    Settings = TimedSettings

    def _judge(self) -> list[Event]:
        if self.trial_steps >= self._timeout_steps or (self._cued and self._upcoming):
            return self.decide(self.steering.side(self.position) if self.position else None)
        return []


class PositionCursor(CursorTask):
    """The control value is the position. The cursor can trigger a field only after resting in the centre."""

    Settings = PositionSettings

    def __init__(self, settings: PositionSettings, context: Context) -> None:
        super().__init__(settings, context, settings.centre)
        self._settings = settings
        self._centred_steps = 0
        self._target_event: list[Event] = []

    def begin_trial(self) -> list[Event]:
        # Imagery starts once the cursor is armed, so that is where retraining must find the trial.
        self._centred_steps, self._target_event = 0, super().begin_trial()
        return [Event(f"show/{self.target}")]

    def step_trial(self, control: Control) -> list[Event]:
        self.move(clip(self._settings.scale * self.steering.rightward(control)))
        if not self.active:
            # A recorded person cannot see the cursor, and so cannot centre it.
            centred = abs(self.position) <= self._settings.centre or self.context.cued_trial_s is not None
            self._centred_steps = self._centred_steps + 1 if centred else 0
            if centred and self._centred_steps >= self._hold_steps:
                self.active = True
                return [Event("armed"), *self._target_event]
        return self._judge()
