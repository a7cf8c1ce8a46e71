"""Arrays that are worth keeping, within a budget."""

from collections.abc import Callable, Hashable

import numpy as np


class ArrayCache:
    """Forgets what was used longest ago."""

    def __init__(self, max_bytes: int) -> None:
        self._max_bytes = max_bytes
        self._arrays: dict[Hashable, np.ndarray] = {}

    def get(self, key: Hashable, compute: Callable[[], np.ndarray]) -> np.ndarray:
        array = self._arrays.pop(key) if key in self._arrays else compute()
        while self._arrays and array.nbytes + sum(kept.nbytes for kept in self._arrays.values()) > self._max_bytes:
            del self._arrays[next(iter(self._arrays))]
        self._arrays[key] = array
        return array
