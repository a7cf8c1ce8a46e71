"""Sitting still with open eyes."""

from pydantic import Field

from bbci_online.dsp.steps import STEP_S, to_steps
from bbci_online.tasks.base import Context, Control, Event, Phase, Snapshot, Task, TaskSettings
from bbci_online.tasks.scoring import Score


class RestSettings(TaskSettings):
    duration_s: float = Field(ge=4, le=3600)


class RestSnapshot(Snapshot):
    pass


class Rest(Task):
    Settings = RestSettings
    needs_model = False

    def __init__(self, settings: RestSettings, context: Context) -> None:
        super().__init__(settings, context)
        self._steps = -max(1, to_steps(settings.ready_s))
        self._total_steps = to_steps(settings.duration_s)

    def step(self, control: Control) -> list[Event]:
        self._steps += 1
        self.phase = Phase.READY if self._steps < 0 else Phase.TRIAL if self._steps < self._total_steps else Phase.DONE
        return [Event("eyes-open")] if self._steps == 0 else []

    def interrupt(self) -> list[Event]:
        return []

    def snapshot(self) -> RestSnapshot:
        steps_left = -self._steps if self._steps < 0 else self._total_steps - self._steps
        return RestSnapshot(phase=self.phase, countdown_s=steps_left * STEP_S)

    def score(self) -> Score:
        return Score(task=self.name, trials=0, duration_s=round(max(0, self._steps) * STEP_S, 2))
