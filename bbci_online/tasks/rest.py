"""Sitting still, with open eyes or with eyes open and closed in turn."""

from dataclasses import dataclass

from pydantic import Field

from bbci_online.dsp.steps import STEP_S, to_steps
from bbci_online.tasks.base import Context, Control, Event, Phase, Snapshot, Task, TaskSettings
from bbci_online.tasks.scoring import Score

EYES_OPEN, EYES_CLOSED = "eyes-open", "eyes-closed"


class RestSettings(TaskSettings):
    duration_s: float = Field(ge=4, le=3600)
    alternate_s: float | None = Field(None, ge=1)


@dataclass(frozen=True, kw_only=True)
class RestSnapshot(Snapshot):
    eyes: str
    alternates: bool = False


class Rest(Task):
    Settings = RestSettings
    needs_model = False

    def __init__(self, settings: RestSettings, context: Context) -> None:
        super().__init__(settings, context)
        self._steps = -max(1, to_steps(settings.ready_s))
        self._total_steps = to_steps(settings.duration_s)
        self._block_steps = to_steps(min(settings.alternate_s or settings.duration_s, settings.duration_s))

    @property
    def _eyes(self) -> str:
        return EYES_CLOSED if self.phase is Phase.TRIAL and self._steps // self._block_steps % 2 else EYES_OPEN

    def step(self, control: Control) -> list[Event]:
        self._steps += 1
        self.phase = Phase.READY if self._steps < 0 else Phase.TRIAL if self._steps < self._total_steps else Phase.DONE
        return [Event(self._eyes)] if self.phase is Phase.TRIAL and self._steps % self._block_steps == 0 else []

    def interrupt(self) -> list[Event]:
        return []

    def snapshot(self) -> RestSnapshot:
        steps_left = -self._steps if self._steps < 0 else self._total_steps - self._steps
        alternates = self._block_steps < self._total_steps
        return RestSnapshot(phase=self.phase, countdown_s=steps_left * STEP_S, eyes=self._eyes, alternates=alternates)

    def score(self) -> Score:
        return Score(task=self.name, trials=0, duration_s=round(max(0, self._steps) * STEP_S, 2))
