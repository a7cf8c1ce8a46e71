"""The baselines: filters whose weights are not learnt. Labels only decide which of them are kept."""

from collections.abc import Sequence

import numpy as np

from bbci_online.eeg.positions import grid_points
from bbci_online.spatial.base import TwoClassFilter
from bbci_online.spatial.patches import CENTRES, patches


class _AtCentres(TwoClassFilter):
    def __init__(self, channels: Sequence[str], centres: Sequence[str] = CENTRES, per_class: int | None = None) -> None:
        self.channels = channels
        self.centres = centres
        self.per_class = per_class

    def _patches(self) -> list[list[int]]:
        return patches(tuple(self.channels), tuple(self.centres), "small", distinct=False)


class Laplacian(_AtCentres):
    """A centre less the mean of its four neighbours."""

    def candidates(self, covariances: np.ndarray, in_second: np.ndarray) -> np.ndarray:
        filters = np.zeros((len(self.channels), len(self._patches())))
        for column, (centre, *neighbours) in zip(filters.T, self._patches(), strict=True):
            column[centre], column[neighbours] = 1, -1 / max(1, len(neighbours))
        return filters


class CommonAverage(_AtCentres):
    """A centre less the mean of all channels. Without positions, every channel is a centre."""

    def candidates(self, covariances: np.ndarray, in_second: np.ndarray) -> np.ndarray:
        filters = np.eye(len(self.channels)) - 1 / len(self.channels)
        return filters[:, [members[0] for members in self._patches()]] if grid_points(self.channels) else filters
