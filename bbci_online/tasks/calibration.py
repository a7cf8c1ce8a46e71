"""Cues for imagined movements, with no feedback."""

import math
from dataclasses import dataclass
from typing import Literal, Self

from pydantic import Field, model_validator

from bbci_online.dsp.steps import STEP_S, to_steps
from bbci_online.eeg.markers import REST
from bbci_online.tasks.base import Context, Control, Event, Phase, Snapshot, TaskSettings
from bbci_online.tasks.scoring import Score, Trial
from bbci_online.tasks.trials import TrialTask

CueStyle = Literal["arrows", "letters", "rhomboid"]
_RHOMBOID_SPEED = 0.5


class CalibrationSettings(TaskSettings):
    classes: tuple[str, ...] = Field(min_length=2, max_length=6)
    trials_per_class: int = Field(ge=1, le=1000)
    cue_s: float = Field(ge=0.5, le=60)
    pause_s: tuple[float, float]
    break_every: int = Field(ge=1)
    break_s: float = Field(ge=0, le=600)
    style: CueStyle

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 0 < self.pause_s[0] <= self.pause_s[1] <= 600:
            raise ValueError("'pause_s' must give the shortest and then the longest pause, as in [1.75, 2.25]")
        if len({name.strip().casefold() for name in self.classes} - {"", REST}) < len(self.classes):
            raise ValueError(f"'classes' must be different names, and '{REST}' is kept for the pauses")
        return self


@dataclass(frozen=True, kw_only=True)
class CueSnapshot(Snapshot):
    cue: str | None
    style: CueStyle
    rhomboid: tuple[float, float]


class CalibrationTask(TrialTask):
    Settings = CalibrationSettings
    needs_model = False

    def __init__(self, settings: CalibrationSettings, context: Context) -> None:
        super().__init__(settings, context, settings.classes, settings.trials_per_class * len(settings.classes))
        self._settings = settings
        self._heading = 0.0

    def begin_trial(self) -> list[Event]:
        self._heading = self.context.rng.uniform(0, 2 * math.pi)
        return [Event(str(self.target))]

    def step_trial(self, control: Control) -> list[Event]:
        if self.trial_steps < to_steps(self._settings.cue_s) and not self.cued_trial_is_over:
            return []
        self.end_trial(Trial(target=str(self.target), outcome=REST), self.context.rng.uniform(*self._settings.pause_s))
        return [Event(REST)]

    def after_wait(self) -> list[Event]:
        due = len(self.log) % self._settings.break_every == 0 and len(self.log) < self.n_trials
        if due and self.phase is Phase.AFTER and self._settings.break_s and self.context.cued_trial_s is None:
            self.wait(Phase.BREAK, self._settings.break_s)
            return [Event("break")]
        return super().after_wait()

    def _rhomboid(self) -> tuple[float, float]:
        """It bounces about in a direction unrelated to the class, so that gaze says nothing about the class."""
        travelled = _RHOMBOID_SPEED * self.trial_steps * STEP_S
        x, y = (abs((travelled * part - 1) % 4 - 2) - 1 for part in (math.cos(self._heading), math.sin(self._heading)))
        return x, y

    def snapshot(self) -> CueSnapshot:
        cue = self.target if self.phase is Phase.TRIAL else None
        return CueSnapshot(**self.progress(), cue=cue, style=self._settings.style, rhomboid=self._rhomboid())

    def score(self) -> Score:
        return Score(task=self.name, trials=len(self.log), duration_s=self.duration_s)
