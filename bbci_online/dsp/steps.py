"""The 40 ms step, counted in samples."""

import math

STEPS_PER_SECOND = 25
STEP_S = 1 / STEPS_PER_SECOND


def to_steps(seconds: float) -> int:
    return math.floor(seconds * STEPS_PER_SECOND + 0.5)


def step_end(step: int, sfreq: float) -> int:
    """The index of the newest sample of a step, rounded from the exact grid so that it never drifts."""
    return math.floor((step + 1) * sfreq / STEPS_PER_SECOND + 0.5) - 1


def longest_step(sfreq: float) -> int:
    return math.ceil(sfreq / STEPS_PER_SECOND) + 1


class StepGrid:
    """Tells which steps end within each chunk of a stream."""

    def __init__(self, sfreq: float) -> None:
        self._sfreq = sfreq
        self._step = self.count = 0
        self._end = step_end(0, sfreq)

    @property
    def samples_to_next_step(self) -> int:
        return self._end + 1 - self.count

    def advance(self, n_samples: int) -> list[int]:
        self.count += n_samples
        ends = []
        while self._end < self.count:
            ends.append(self._end)
            self._step += 1
            self._end = step_end(self._step, self._sfreq)
        return ends

    def skip(self, n_samples: int) -> None:
        """Like `advance`, in constant time."""
        self._step = max(self._step, int((self.count + n_samples) / self._sfreq * STEPS_PER_SECOND) - 2)
        self._end = step_end(self._step, self._sfreq)
        self.advance(n_samples)
