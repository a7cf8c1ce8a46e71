"""The results of a run."""

from collections.abc import Sequence
from typing import Any, Self

from bbci_online.dsp.statistics import bits_per_decision
from bbci_online.eeg.markers import HIT, TIMEOUT
from bbci_online.settings import Settings


class Trial(Settings):
    target: str
    outcome: str
    path: list[float] = []
    """The horizontal position at each step, from -1 to 1."""


class Score(Settings):
    task: str
    trials: int
    duration_s: float
    accuracy: float | None = None
    itr_bits_per_min: float | None = None
    hits: int | None = None
    timeouts: int | None = None
    log: list[Trial] = []

    @classmethod
    def of(cls, task: str, log: Sequence[Trial], duration_s: float, n_choices: int) -> Self:
        """A time-out counts as an error, and an error never raises the ITR."""
        if not log:
            return cls(task=task, trials=0, duration_s=duration_s)
        hits = sum(trial.outcome == HIT for trial in log)
        return cls(
            task=task,
            trials=len(log),
            duration_s=duration_s,
            accuracy=hits / len(log),
            itr_bits_per_min=bits_per_decision(hits / len(log), n_choices) * len(log) * 60 / duration_s,
            hits=hits,
            timeouts=sum(trial.outcome == TIMEOUT for trial in log),
            log=list(log),
        )

    def facts(self) -> dict[str, Any]:
        return self.model_dump(exclude={"log"})

    def line(self) -> str:
        if self.accuracy is None:
            return f"{self.trials} trials in {self.duration_s:.0f} s"
        return f"{self.hits} of {self.trials} hit ({self.accuracy:.0%}), {self.itr_bits_per_min:.1f} bits/min"
