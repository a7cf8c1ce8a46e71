"""Sliding windows over a stream."""

import math

import numpy as np
from scipy.linalg.blas import dgemv


class StepWindow:
    """The mean of one vector per step over the newest steps. The oldest counts in part if `n_steps` is not whole."""

    def __init__(self, n_steps: float, width: int, floor: float = 0.0) -> None:
        """`floor` is added to every mean, as a last row that always counts in full."""
        self.length = math.ceil(n_steps - 1e-9)
        self._rows = np.vstack([np.zeros((self.length, width)), np.full(width, floor)])
        oldest_first = np.minimum(1, n_steps - np.arange(self.length)[::-1]) / n_steps
        self._weights = [np.append(np.roll(oldest_first, position + 1), 1) for position in range(self.length)]
        self._position = -1

    def push(self, values: np.ndarray) -> np.ndarray:
        self._position = position = (self._position + 1) % self.length
        self._rows[position] = values
        return dgemv(1.0, self._rows.T, self._weights[position])


class DelayLine:
    """Puts the samples that came before in front of each block."""

    def __init__(self, n_samples: int, width: int) -> None:
        self._past = np.zeros((n_samples, width))

    def extend(self, block: np.ndarray) -> np.ndarray:
        joined = np.concatenate([self._past, block])
        self._past = joined[len(block) :]
        return joined
