"""Bias adaptation without labels."""

from bisect import insort
from collections import deque

import numpy as np

from bbci_online.decoding.model import Model
from bbci_online.dsp.steps import to_steps

_HISTORY_STEPS = to_steps(60)


class PooledMean:
    """After each trial, m <- (1 - rate) m + rate x, with x the trial's mean feature."""

    def __init__(self, model: Model) -> None:
        self._rate = model.adaptation_rate
        self._weights = np.array(model.weights)
        self._offsets = np.array(model.offsets or [0.0] * len(model.weights))
        self._history: deque[tuple[int, np.ndarray | None]] = deque(maxlen=_HISTORY_STEPS)
        self._trials: list[tuple[int, int]] = []
        self._first_mean = self.mean = np.array(model.pooled_mean)
        self.intercepts = self._offsets - self._weights @ self.mean
        self.shift = np.zeros(len(self._weights))

    def mark_trial(self, first: int, last: int) -> None:
        insort(self._trials, (last, first))

    def observe(self, end: int, features: np.ndarray | None) -> None:
        """Learns from the trials that were over before this step. None is a step that cannot be trusted."""
        while self._trials and self._trials[0][0] < end:
            last, first = self._trials.pop(0)
            steps = [row for step_end, row in self._history if first <= step_end <= last]
            trusted = [row for row in steps if row is not None]
            if trusted and len(trusted) == len(steps):
                self._learn(np.mean(trusted, axis=0))
        self._history.append((end, features))

    def _learn(self, features: np.ndarray) -> None:
        self.mean = self.mean + self._rate * (features - self.mean)
        self.intercepts = self._offsets - self._weights @ self.mean
        self.shift = self._weights @ (self._first_mean - self.mean)
