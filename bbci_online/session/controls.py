"""What passes between the operator and a run under way."""

import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field

from bbci_online.dsp.steps import to_steps
from bbci_online.tasks.base import Snapshot
from bbci_online.tasks.scoring import Score

PAUSED = "Paused"
TRACE_STEPS = to_steps(12)


@dataclass
class Controls:
    """Set from any thread; the run picks changes up at its next step, and records them."""

    bias: float = 0.0
    gain: float = 1.0
    adapt: bool = True
    paused: bool = False
    stop: threading.Event = field(default_factory=threading.Event)


@dataclass(frozen=True)
class Status:
    snapshot: Snapshot | None = None
    score: Score | None = None
    held: str | None = None
    """Why the task is standing still, if it is."""
    lag_ms: float = 0.0
    adaptive_bias: float = 0.0
    """How far adaptation has moved the output since the run began."""
    step: int = 0
    stamp: float = 0.0
    """Of the step's newest sample, on the LSL clock."""


class Display:
    """The run replaces `status` at each step; windows read it whenever they draw."""

    def __init__(self) -> None:
        self.status = Status()
        self.trace: deque[list[float]] = deque(maxlen=TRACE_STEPS)
        self.watchers: list[Callable[[], None]] = []
        """Are told of each new status on the run's thread, and so must return at once."""

    def show(self, status: Status) -> None:
        self.status = status
        for watcher in self.watchers:
            watcher()
