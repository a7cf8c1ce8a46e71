"""What the cursor and basket tasks share: something moves toward one of several fields."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import Field

from bbci_online.eeg.markers import HIT, MISS, TARGET, TIMEOUT
from bbci_online.tasks.base import Context, Event, Phase, Snapshot, TaskSettings
from bbci_online.tasks.scoring import Score, Trial
from bbci_online.tasks.trials import TrialTask


class FeedbackSettings(TaskSettings):
    trials: int = Field(ge=1, le=10_000)
    result_s: float = Field(ge=0.04, le=60)


class CursorSettings(FeedbackSettings):
    hold_s: float = Field(ge=0, le=60)
    timeout_s: float = Field(ge=0.5, le=600)


@dataclass(frozen=True, kw_only=True)
class FeedbackSnapshot(Snapshot):
    fields: tuple[str, ...]
    """From left to right."""
    target: str | None
    position: float
    active: bool
    """Whether the participant's steering counts."""
    outcome: str | None
    chosen: str | None
    hits: int


class FeedbackTask(TrialTask):
    def __init__(self, settings: FeedbackSettings, context: Context, fields: Sequence[str]) -> None:
        self.fields = tuple(fields)
        super().__init__(settings, context, self.fields, settings.trials)
        self._result_s = settings.result_s
        self.position = 0.0
        self.active = False
        self._path: list[float] = []
        self._active_steps = 0
        self._chosen: str | None = None

    def begin_trial(self) -> list[Event]:
        self.position, self.active, self._path, self._active_steps = 0.0, False, [], 0
        return [Event(f"{TARGET}{self.target}")]

    def move(self, position: float) -> None:
        self.position = position
        self._path.append(round(position, 3))
        self._active_steps += self.active

    def decide(self, chosen: str | None) -> list[Event]:
        """Ends the trial; None is a time-out."""
        outcome = TIMEOUT if chosen is None else HIT if chosen == self.target else MISS
        self._chosen = chosen
        self.end_trial(Trial(target=str(self.target), outcome=outcome, path=self._path), self._result_s)
        # A cursor that was never armed is the very case in which the bias is off.
        return [Event(outcome, adapt_steps=self._active_steps or self.trial_steps)]

    def progress(self) -> dict[str, Any]:
        shown, decided = self.phase in (Phase.TRIAL, Phase.AFTER), self.phase is Phase.AFTER
        return super().progress() | {
            "fields": self.fields,
            "target": self.target if shown else None,
            "position": self.position if shown else 0.0,
            "active": self.active and shown,
            "outcome": self.log[-1].outcome if decided else None,
            "chosen": self._chosen if decided else None,
            "hits": sum(trial.outcome == HIT for trial in self.log),
        }

    def score(self) -> Score:
        return Score.of(self.name, self.log, self.duration_s, len(self.fields))
