"""A recursive filter as one matrix product per block, for the short blocks of the live loop."""

import numpy as np
from scipy import signal


class BlockFilter:
    """Gives what `scipy.signal.sosfilt` gives, without its fixed cost per call.

    The filter is linear, so [next state; output] = M [state; input]. M is kept for each block length.
    """

    def __init__(self, sections: np.ndarray, n_channels: int, longest_block: int) -> None:
        self._sections = sections
        self._order = 2 * len(sections)
        self._stacked = np.zeros((self._order + longest_block, n_channels))
        self._state = self._stacked[: self._order]
        self._by_length: dict[int, tuple[np.ndarray, np.ndarray, np.ndarray]] = {}

    def process(self, block: np.ndarray) -> np.ndarray:
        matrix, stacked, inputs = self._by_length.get(len(block)) or self._prepare(len(block))
        inputs[...] = block
        result = matrix.dot(stacked)
        self._state[...] = result[: self._order]
        return result[self._order :]

    def _prepare(self, length: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        size = self._order + length
        self._by_length[length] = self._matrix(size), self._stacked[:size], self._stacked[self._order : size]
        return self._by_length[length]

    def _matrix(self, size: int) -> np.ndarray:
        basis = np.eye(size)
        states = basis[: self._order].reshape(-1, 2, size)
        outputs, next_states = signal.sosfilt(self._sections, basis[self._order :], axis=0, zi=states)
        return np.vstack([next_states.reshape(self._order, size), outputs])
