"""The frame of every task that consists of trials with a target."""

from abc import abstractmethod
from collections import deque
from collections.abc import Sequence
from typing import Any

from bbci_online.dsp.steps import STEP_S, to_steps
from bbci_online.eeg.markers import VOID
from bbci_online.tasks.base import Context, Control, Event, Phase, Task, TaskSettings
from bbci_online.tasks.scoring import Trial

_RESUME_S = 2.0


class TrialTask(Task):
    """READY, then TRIAL and AFTER in turn, then DONE. A voided trial's target comes again at the end."""

    takes_cues = True

    def __init__(self, settings: TaskSettings, context: Context, targets: Sequence[str], n_trials: int) -> None:
        super().__init__(settings, context)
        self.n_trials = n_trials
        self.log: list[Trial] = []
        self.target: str | None = None
        self.trial_steps = 0
        self._cued = context.cued_trial_s is not None
        self._upcoming = deque([] if self._cued else self._balanced(targets))
        self._steps_left = 0 if self._cued else to_steps(settings.ready_s)
        self._run_steps = 0

    @abstractmethod
    def begin_trial(self) -> list[Event]: ...

    @abstractmethod
    def step_trial(self, control: Control) -> list[Event]:
        """Calls `end_trial` when the trial is over."""

    def _balanced(self, targets: Sequence[str]) -> list[str]:
        """Shuffled in blocks with two of each, which keeps the adaptive bias on course."""
        order: list[str] = []
        while (missing := self.n_trials - len(order)) > 0:
            shuffled = self.context.rng.permutation(list(targets))
            order += self.context.rng.permutation([*shuffled, *shuffled][:missing]).tolist()
        return order

    @property
    def duration_s(self) -> float:
        """From the first target on, pauses between trials included."""
        return round(self._run_steps * STEP_S, 2)

    @property
    def cued_trial_is_over(self) -> bool:
        length_s = self.context.cued_trial_s
        return length_s is not None and (bool(self._upcoming) or self.trial_steps >= to_steps(length_s))

    def cue(self, class_name: str) -> None:
        self._upcoming = deque([class_name])

    def end_trial(self, trial: Trial, after_s: float) -> None:
        self.log.append(trial)
        self.wait(Phase.AFTER, after_s)

    def wait(self, phase: Phase, seconds: float) -> None:
        self.phase, self._steps_left = phase, to_steps(seconds)

    def step(self, control: Control) -> list[Event]:
        if self.done:
            return []
        self._run_steps += self.target is not None
        if self.phase is Phase.TRIAL:
            self.trial_steps += 1
            return self.step_trial(control)
        self._steps_left -= 1
        return self.after_wait() if self._steps_left <= 0 or (self._cued and self._upcoming) else []

    def after_wait(self) -> list[Event]:
        if len(self.log) >= self.n_trials:
            self.phase = Phase.DONE
        elif self._upcoming:
            self.phase, self.target, self.trial_steps = Phase.TRIAL, self._upcoming.popleft(), 0
            return self.begin_trial()
        return []

    def interrupt(self) -> list[Event]:
        voided = self.phase is Phase.TRIAL
        if self._cued:
            self._upcoming.clear()
        elif voided and self.target:
            self._upcoming.append(self.target)
        if self.phase in (Phase.TRIAL, Phase.AFTER):
            self.wait(Phase.READY, _RESUME_S)
        return [Event(VOID)] if voided else []

    def progress(self) -> dict[str, Any]:
        """The fields that all snapshots have."""
        return {
            "phase": self.phase,
            "trial": len(self.log) + (self.phase is Phase.TRIAL),
            "trials": self.n_trials,
            "countdown_s": max(0, self._steps_left) * STEP_S,
        }
