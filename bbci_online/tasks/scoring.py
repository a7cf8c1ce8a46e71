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
    heights: list[float] = []
    """The vertical position, where that is not given by the time."""


class Spelling(Settings):
    text: str
    decisions: int
    letters_per_min: float
    """Correct ones, over the whole run with its corrections and rests."""
    decisions_per_character: float | None
    rest_s: float


class Detection(Settings):
    detection_rate: float
    false_alarms_per_min: float


class Score(Settings):
    task: str
    trials: int
    duration_s: float
    accuracy: float | None = None
    itr_bits_per_min: float | None = None
    hits: int | None = None
    timeouts: int | None = None
    log: list[Trial] = []
    spelling: Spelling | None = None
    detection: Detection | None = None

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
        """Flat, for `--json`."""
        extras = {key: value for part in (self.spelling, self.detection) if part for key, value in part}
        return self.model_dump(exclude={"log", "spelling", "detection"}) | extras

    def line(self, simulated: bool = False) -> str:
        return self._figures() + " (simulated)" * simulated

    def _figures(self) -> str:
        if spelling := self.spelling:
            cost = (
                f", {spelling.decisions_per_character:.1f} decisions a character"
                if spelling.decisions_per_character
                else ""
            )
            kind = "letters" if self.accuracy is None else "correct letters"
            return f"{len(spelling.text)} characters, {spelling.letters_per_min:.1f} {kind}/min{cost}"
        if self.accuracy is None:
            return f"{self.trials} trials in {self.duration_s:.0f} s" if self.trials else f"{self.duration_s:.0f} s"
        line = f"{self.hits} of {self.trials} hit ({self.accuracy:.0%}), {self.itr_bits_per_min:.1f} bits/min"
        if found := self.detection:
            line += f"; {found.detection_rate:.0%} detected, {found.false_alarms_per_min:.1f} false alarms/min"
        return line
