"""A recursive filter as one matrix product per block, for the short blocks of the live loop."""

import numpy as np
from scipy import signal


def block_matrix(sections: np.ndarray, length: int) -> np.ndarray:
    """The filter is linear, so for a block of `length` samples, [next state; output] = M [state; input]."""
    order = 2 * len(sections)
    basis = np.eye(order + length)
    outputs, states = signal.sosfilt(sections, basis[order:], axis=0, zi=basis[:order].reshape(-1, 2, len(basis)))
    return np.vstack([states.reshape(order, -1), outputs])


class BlockFilter:
    """Gives what `scipy.signal.sosfilt` gives, without its fixed cost per call."""

    def __init__(self, sections: np.ndarray, n_channels: int, longest_block: int) -> None:
        self._sections, self._order = sections, 2 * len(sections)
        self._stacked = np.zeros((self._order + longest_block, n_channels))
        self._matrices: dict[int, np.ndarray] = {}

    def process(self, block: np.ndarray) -> np.ndarray:
        if len(block) not in self._matrices:
            self._matrices[len(block)] = block_matrix(self._sections, len(block))
        order, stacked = self._order, self._stacked[: self._order + len(block)]
        stacked[order:] = block
        result = self._matrices[len(block)].dot(stacked)
        stacked[:order] = result[:order]
        return result[order:]
