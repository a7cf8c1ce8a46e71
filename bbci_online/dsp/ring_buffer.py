"""A preallocated buffer of the newest rows of a stream."""

import numpy as np
from numpy.typing import DTypeLike


class RingBuffer:
    """Rows are addressed by their index in the whole stream. Not thread-safe.

    Appending and reading cost time in proportion to the rows moved, whatever the capacity.
    """

    def __init__(self, capacity: int, width: int, dtype: DTypeLike = np.float64) -> None:
        self._rows = np.zeros((capacity, width), dtype)
        self.count = 0

    @property
    def oldest(self) -> int:
        return max(0, self.count - len(self._rows))

    def append(self, rows: np.ndarray) -> None:
        capacity = len(self._rows)
        kept = rows[-capacity:]
        self.count += len(rows)
        start = (self.count - len(kept)) % capacity
        before_wrap = min(len(kept), capacity - start)
        self._rows[start : start + before_wrap] = kept[:before_wrap]
        if before_wrap < len(kept):
            self._rows[: len(kept) - before_wrap] = kept[before_wrap:]

    def row(self, index: int) -> np.ndarray:
        return self._rows[index % len(self._rows)]

    def views(self, start: int, stop: int) -> list[np.ndarray]:
        """The rows from `start` up to, not including, `stop`, in one part or two. Appending overwrites them in time."""
        if not self.oldest <= start <= stop <= self.count:
            raise IndexError(f"rows {start}:{stop} are outside {self.oldest}:{self.count}")
        first = start % len(self._rows)
        head = self._rows[first : first + stop - start]
        return [head] if len(head) == stop - start else [head, self._rows[: stop - start - len(head)]]

    def read(self, start: int, stop: int, columns: slice | list[int] = slice(None)) -> np.ndarray:
        """A copy."""
        return np.concatenate([part[:, columns] for part in self.views(start, stop)])

    def newest(self, n_rows: int, columns: slice | list[int] = slice(None)) -> np.ndarray:
        return self.read(max(self.oldest, self.count - n_rows), self.count, columns)
