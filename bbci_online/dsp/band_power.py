"""Spatial filters, band-pass and mean square in four calls a step: the hot path of nearly every model.

It calls BLAS directly, on arrays that are made once. numpy would let go of the GIL for each product, however small,
and the step would then wait for whichever thread took it.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import dgemm, dgemv

from bbci_online.dsp.block_filter import block_matrix


class _Plan(NamedTuple):
    """For one block length and one of the two buffers. All is transposed, since BLAS goes column by column."""

    matrix: np.ndarray
    source: np.ndarray
    inputs: np.ndarray
    target: np.ndarray
    outputs: np.ndarray
    averaging: np.ndarray


class BandPower:
    """Gets each block as its changes from the last sample of the block before, and adds that level back itself.

    A buffer's rows are [level; filter state; samples]. A step maps one buffer onto the other, so no state is copied.
    """

    def __init__(self, filters: np.ndarray, sections: np.ndarray, longest_block: int) -> None:
        """`filters` is (channels, filters)."""
        self._filters, self._sections = np.asfortranarray(filters.T), sections
        self._carried = 1 + 2 * len(sections)
        self._buffers = np.zeros((2, self._carried + longest_block, filters.shape[1]))
        self._plans: dict[int, tuple[_Plan, ...]] = {}
        self._turn = 0

    def __getstate__(self) -> dict[str, object]:
        """The plans are views of the buffers, which their copies would no longer be."""
        return vars(self) | {"_plans": {}}

    def process(self, changes: np.ndarray) -> np.ndarray:
        """For (samples, channels): each filter's mean square."""
        self._turn = turn = 1 - self._turn
        plans = self._plans.get(len(changes)) or self._prepare(len(changes))
        matrix, source, inputs, target, outputs, averaging = plans[turn]
        # The trailing arguments are: add nothing, write into this array, transpose neither, do not copy it.
        dgemm(1.0, self._filters, changes.T, 0.0, inputs, 0, 0, 1)
        dgemm(1.0, source, matrix, 0.0, target, 0, 0, 1)
        np.square(outputs, outputs)
        return dgemv(1.0, outputs, averaging)

    def _prepare(self, length: int) -> tuple[_Plan, ...]:
        carried, size = self._carried, self._carried + length
        matrix = np.zeros((size, size))
        matrix[0, [0, -1]] = 1
        matrix[1:, 1:] = block_matrix(self._sections, length)
        matrix[1:, 0] = matrix[1:, carried:].sum(axis=1)
        first, second = (buffer[:size].T for buffer in self._buffers)
        self._plans[length] = tuple(
            _Plan(matrix.T, source, source[:, carried:], target, target[:, carried:], np.full(length, 1 / length))
            for source, target in ((first, second), (second, first))
        )
        return self._plans[length]
