"""Self-paced key presses: the calibration and the feedback of the Berlin BCI paper, section 2.3."""

from collections import Counter, deque
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import Field

from bbci_online.dsp.slow_potential import BEFORE_EMG_S
from bbci_online.dsp.steps import STEP_S, to_steps
from bbci_online.eeg.markers import HIT, MISS
from bbci_online.tasks.base import Context, Control, Event, Phase, Snapshot, Task, TaskSettings
from bbci_online.tasks.scoring import Detection, Score, Trial
from bbci_online.tasks.steering import Steering

Point = tuple[float, float]
_TRACE_S = (-0.16, -0.12, -0.08)
_SHOWN_TRACES = 100
# An alarm belongs to a press if it is raised this long before or after it.
_ALARM_S = (0.6, 0.2)
_DETECTION_S = 0.3
_SLOWEST_SHARE = 1 / 3


class TappingSettings(TaskSettings):
    trials: int = Field(ge=1, le=10_000)
    taps_per_min: float = Field(ge=30, le=120)


@dataclass(frozen=True, kw_only=True)
class TappingSnapshot(Snapshot):
    taps_per_min: float
    actual_per_min: float | None
    counts: tuple[int, int]


@dataclass(frozen=True, kw_only=True)
class CrossSnapshot(TappingSnapshot):
    point: Point
    """Laterality, and how surely a movement is coming."""
    traces: tuple[tuple[int, tuple[Point, ...]], ...]
    """For each recent press: its side, and where the cross was 160 to 80 ms before it."""


class Tapping(Task):
    """The guide shows whether the pace is right. It gives no beat, which would evoke a response of its own."""

    Settings = TappingSettings
    needs_model = False
    takes_presses = True

    def __init__(self, settings: TappingSettings, context: Context) -> None:
        super().__init__(settings, context)
        self._settings, self.steering = settings, Steering(context.classes)
        self.steps = -max(1, to_steps(settings.ready_s))
        self.presses: list[tuple[int, str]] = []
        self._counts: Counter[str] = Counter()

    def press(self, class_name: str, ago_s: float) -> None:
        if self.phase is Phase.TRIAL:
            self.presses.append((self.steps - to_steps(ago_s), class_name))
            self._counts[class_name] += 1

    def step(self, control: Control) -> list[Event]:
        self.steps += 1
        # Half a second more, so that the last press has its whole epoch.
        complete = len(self.presses) >= self._settings.trials and self.steps > self.presses[self._settings.trials - 1][
            0
        ] + to_steps(0.4)
        abandoned = self.steps > to_steps(
            60 * (1 + self._settings.trials / self._settings.taps_per_min / _SLOWEST_SHARE)
        )
        self.phase = Phase.READY if self.steps < 0 else Phase.DONE if complete or abandoned else Phase.TRIAL
        return []

    def interrupt(self) -> list[Event]:
        return []

    def progress(self) -> dict[str, Any]:
        recent = [step for step, _ in self.presses[-6:]]
        return {
            "phase": self.phase,
            "trial": len(self.presses),
            "trials": self._settings.trials,
            "countdown_s": max(0, -self.steps) * STEP_S,
            "taps_per_min": self._settings.taps_per_min,
            "actual_per_min": 60 * (len(recent) - 1) / max(1, recent[-1] - recent[0]) / STEP_S
            if len(recent) > 1
            else None,
            "counts": (self._counts[self.steering.left], self._counts[self.steering.right]),
        }

    def snapshot(self) -> TappingSnapshot:
        return TappingSnapshot(**self.progress())

    def score(self) -> Score:
        return Score(task=self.name, trials=len(self.presses), duration_s=round(max(0, self.steps) * STEP_S, 2))


class ReadinessCross(Tapping):
    """A cross moves sideways with the predicted hand, and up as a movement is prepared."""

    needs_model = True
    model_kind = "readiness"

    def __init__(self, settings: TappingSettings, context: Context) -> None:
        super().__init__(settings, context)
        self._points: list[Point] = []
        self._point: Point = (0.0, -1.0)
        self._traces: deque[tuple[int, tuple[Point, ...]]] = deque(maxlen=_SHOWN_TRACES)
        self._log: list[Trial] = []

    def step(self, control: Control) -> list[Event]:
        super().step(control)
        self._point = self.steering.rightward(control), control[1]
        self._points += [self._point] * (self.steps >= 0)
        if len(self._log) == len(self.presses):
            return []
        step, name = self.presses[len(self._log)]
        trace = tuple(self._points[max(0, step + to_steps(time))] for time in _TRACE_S)
        outcome = HIT if self.steering.side(trace[_TRACE_S.index(BEFORE_EMG_S)][0]) == name else MISS
        self._traces.append((int(name == self.steering.right), trace))
        self._log.append(
            Trial(
                target=name,
                outcome=outcome,
                path=[round(x, 3) for x, _ in trace],
                heights=[round(y, 3) for _, y in trace],
            )
        )
        return [Event(outcome)]

    def snapshot(self) -> CrossSnapshot:
        return CrossSnapshot(**self.progress(), point=self._point, traces=tuple(self._traces))

    def score(self) -> Score:
        """A press is detected if the detector is positive in the 300 ms before its muscles start."""
        plain = super().score()
        if not self._log:
            return plain
        alarmed = np.array([height > 0 for _, height in self._points])
        steps = np.array([step for step, _ in self.presses])
        stops = np.maximum(1, steps + to_steps(BEFORE_EMG_S) + 1)
        detected = [alarmed[max(0, stop - to_steps(_DETECTION_S)) : stop].any() for stop in stops]
        ahead = steps[None] - (1 + np.flatnonzero(alarmed[1:] & ~alarmed[:-1]))[:, None]
        false_alarms = np.sum(~((ahead <= to_steps(_ALARM_S[0])) & (ahead >= -to_steps(_ALARM_S[1]))).any(axis=1))
        detection = Detection(
            detection_rate=np.mean(detected), false_alarms_per_min=60 * false_alarms / max(STEP_S, plain.duration_s)
        )
        return Score.of(self.name, self._log, max(STEP_S, plain.duration_s), 2).model_copy(
            update={"detection": detection}
        )
