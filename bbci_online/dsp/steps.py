"""The 40 ms step, counted in samples."""

import math

import numpy as np

STEPS_PER_SECOND = 25
STEP_S = 1 / STEPS_PER_SECOND


def to_steps(seconds: float) -> int:
    return math.floor(seconds * STEPS_PER_SECOND + 0.5)


def step_end(step: int, sfreq: float) -> int:
    """The index of the newest sample of a step, rounded from the exact grid so that it never drifts."""
    return math.floor((step + 1) * sfreq / STEPS_PER_SECOND + 0.5) - 1


class StepGrid:
    """Tells which steps end within each chunk of a stream."""

    def __init__(self, sfreq: float) -> None:
        self._sfreq = sfreq
        self._step = 0
        self.count = 0

    @property
    def samples_to_next_step(self) -> int:
        return step_end(self._step, self._sfreq) + 1 - self.count

    def advance(self, n_samples: int) -> np.ndarray:
        self.count += n_samples
        ends = []
        while (end := step_end(self._step, self._sfreq)) < self.count:
            ends.append(end)
            self._step += 1
        return np.array(ends, dtype=np.int64)
