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
        self._matrices: dict[int, np.ndarray] = {}

    def process(self, block: np.ndarray) -> np.ndarray:
        order, size = self._order, self._order + len(block)
        matrix = self._matrices.get(size)
        if matrix is None:
            matrix = self._matrices[size] = self._matrix(size)
        stacked = self._stacked[:size]
        stacked[order:] = block
        result = matrix.dot(stacked)
        stacked[:order] = result[:order]
        return result[order:]

    def _matrix(self, size: int) -> np.ndarray:
        basis = np.eye(size)
        states = basis[: self._order].reshape(-1, 2, size)
        outputs, next_states = signal.sosfilt(self._sections, basis[self._order :], axis=0, zi=states)
        return np.vstack([next_states.reshape(self._order, size), outputs])
