"""What the engine needs of a task."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, ClassVar

import numpy as np
from pydantic import Field

from bbci_online.settings import Settings
from bbci_online.tasks.scoring import Score

Control = Sequence[float]


class Phase(StrEnum):
    READY = "ready"
    TRIAL = "trial"
    AFTER = "after"
    BREAK = "break"
    DONE = "done"


@dataclass(frozen=True)
class Event:
    """Becomes a marker. The bias may adapt on the last `adapt_steps` steps."""

    label: str
    adapt_steps: int = 0
    text: str | None = None
    """All that has been spelled, if that has changed. It is private, and so never part of the marker."""


@dataclass(frozen=True, kw_only=True)
class Snapshot:
    """All that a view may know. Each kind of task adds its own fields."""

    phase: Phase
    trial: int = 0
    trials: int = 0
    countdown_s: float = 0.0


@dataclass(frozen=True)
class Context:
    """What a task is told about the run."""

    classes: tuple[str, ...] = ("left", "right")
    rng: np.random.Generator = field(default_factory=np.random.default_rng)
    cued_trial_s: float | None = None
    """Set where trials start on `cue` and last this long, as in a replay."""
    accuracy: float | None = None
    """How often the participant's binary decisions have been right so far."""
    intended_text: str | None = None
    """What a simulated participant means to spell freely. It serves the score alone."""
    unattended: bool = False
    """Nobody will stop the run, so it must end by itself."""


class TaskSettings(Settings):
    task: str
    ready_s: float = Field(3, ge=0, le=600)


class Task(ABC):
    """Is stepped every 40 ms of samples, and knows no other clock."""

    Settings: ClassVar[type[TaskSettings]]
    needs_model: ClassVar[bool] = True
    model_kind: ClassVar[str] = "imagery"
    takes_presses: ClassVar[bool] = False
    takes_cues: ClassVar[bool] = False
    """Whether it has trials of known class: it can follow a marker stream, and be trained on."""

    def __init__(self, settings: TaskSettings, context: Context) -> None:
        self.name = settings.task
        self.context = context
        self.phase = Phase.READY

    @classmethod
    def create(cls, settings: Any, context: Context) -> "Task":
        return cls(settings, context)

    @property
    def done(self) -> bool:
        return self.phase is Phase.DONE

    @abstractmethod
    def step(self, control: Control) -> list[Event]: ...

    @abstractmethod
    def interrupt(self) -> list[Event]:
        """Voids the trial under way, because of a pause or a broken signal."""

    @abstractmethod
    def snapshot(self) -> Snapshot: ...

    @abstractmethod
    def score(self) -> Score: ...

    def cue(self, class_name: str) -> None:  # noqa: B027
        """A cue from a marker stream; tasks that make their own ignore it."""

    def press(self, class_name: str, ago_s: float) -> None:  # noqa: B027
        """A key press, `ago_s` before the newest step."""
