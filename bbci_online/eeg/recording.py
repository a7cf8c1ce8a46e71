"""A recording, in memory or read from its file piece by piece."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from bbci_online.eeg.channels import Channel
from bbci_online.eeg.markers import Marker

_PIECE_VALUES = 2**20


@dataclass(frozen=True)
class StoredSamples:
    """Stands in for an array that stays on disk; a slice of rows reads them."""

    shape: tuple[int, int]
    read: Callable[[int, int], np.ndarray]

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, rows: slice) -> np.ndarray:
        start, stop, _ = rows.indices(len(self))
        return self.read(start, stop) if start < stop else np.empty((0, self.shape[1]))


@dataclass(frozen=True, eq=False)
class Recording:
    """`samples` is (samples, channels), voltages in microvolts."""

    samples: np.ndarray | StoredSamples
    sfreq: float
    channels: tuple[Channel, ...]
    markers: tuple[Marker, ...] = ()
    name: str = "recording"
    warnings: tuple[str, ...] = ()

    @property
    def channel_names(self) -> list[str]:
        return [channel.name for channel in self.channels]

    @property
    def duration_s(self) -> float:
        return len(self.samples) / self.sfreq

    def indices_of(self, *types: str) -> list[int]:
        return [index for index, channel in enumerate(self.channels) if channel.type in types]

    def around(self, sample: int, before: int, after: int) -> np.ndarray:
        """The rows from `before` ahead of a sample to `after` past it. Beyond the ends, the outermost row repeats."""
        start, stop = sample - before, sample + after
        first = min(max(0, start), len(self.samples) - 1)
        rows = self.samples[first : max(first + 1, stop)]
        return rows if len(rows) == stop - start else rows.take(np.arange(start, stop) - first, axis=0, mode="clip")

    def pieces(self, start: int = 0, stop: int | None = None) -> Iterator[np.ndarray]:
        stop, size = len(self.samples) if stop is None else stop, max(1, _PIECE_VALUES // len(self.channels))
        for first in range(start, stop, size):
            yield self.samples[first : min(first + size, stop)]
