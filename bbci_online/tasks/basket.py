"""The basket game of the Berlin BCI paper, section 3.1."""

from dataclasses import dataclass

from pydantic import Field

from bbci_online.dsp.steps import STEP_S, to_steps
from bbci_online.tasks.base import Context, Control, Event
from bbci_online.tasks.feedback import FeedbackSettings, FeedbackSnapshot, FeedbackTask
from bbci_online.tasks.steering import Steering, clip

MIDDLE = "middle"
# The outer fields are easier to hit, so they are half as wide as the middle one.
MIDDLE_REACH = 0.5


class BasketSettings(FeedbackSettings):
    hold_s: float = Field(ge=0, le=60)
    fall_s: float = Field(ge=0.5, le=60)
    speed: float = Field(gt=0, le=25)


@dataclass(frozen=True, kw_only=True)
class BasketSnapshot(FeedbackSnapshot):
    fallen: float


class Basket(FeedbackTask):
    """A ball falls at constant speed while the control value moves it sideways."""

    Settings = BasketSettings

    def __init__(self, settings: BasketSettings, context: Context) -> None:
        self.steering = Steering(context.classes)
        super().__init__(settings, context, [self.steering.left, MIDDLE, self.steering.right])
        self._speed = settings.speed
        self._hold_steps, self._fall_steps = to_steps(settings.hold_s), to_steps(settings.fall_s)

    @property
    def _fallen(self) -> float:
        return max(0, self.trial_steps - self._hold_steps) / self._fall_steps

    def step_trial(self, control: Control) -> list[Event]:
        self.active = self._fallen > 0
        self.move(clip(self.position + self.active * self._speed * STEP_S * self.steering.rightward(control)))
        if self._fallen < 1 and not self.cued_trial_is_over:
            return []
        return self.decide(MIDDLE if abs(self.position) < MIDDLE_REACH else self.steering.side(self.position))

    def snapshot(self) -> BasketSnapshot:
        progress = self.progress()
        return BasketSnapshot(**progress, fallen=self._fallen if progress["target"] else 0.0)
