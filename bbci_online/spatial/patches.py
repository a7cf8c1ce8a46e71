"""CSP patches."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from bbci_online.eeg.positions import grid_point, grid_points
from bbci_online.errors import BbciError, listing
from bbci_online.spatial.base import TwoClassFilter, mean_of
from bbci_online.spatial.csp import csp
from bbci_online.spatial.neighbours import nearest, patch

# The most telling first, so that the first n are a sensible set.
CENTRES = (
    "C3", "C4", "Cz", "CP3", "CP4", "FC3", "FC4", "CPz", "FCz",
    "C1", "C2", "CP1", "CP2", "FC1", "FC2", "P3", "P4", "Pz",
)  # fmt: skip


@lru_cache(maxsize=64)
def patches(channels: tuple[str, ...], centres: tuple[str, ...], form: str, distinct: bool = True) -> list[list[int]]:
    """The channels of each patch, its centre first. With `distinct`, patches of the same channels count once."""
    points = grid_points(channels)
    if not points:
        raise BbciError(
            f"This method needs electrode positions, but these are not 10-20 names: {listing(channels, limit=8)}. "
            "Name the channels (C3, Cz, ...), or use --method csp."
        )
    found: dict[object, list[int]] = {}
    for name in centres:
        point = grid_point(name)
        centre = None if point is None else nearest(points, point)
        if centre is None:
            raise BbciError(f"The patch centre '{name}' is not a 10-20 name. Use names such as C3, Cz and C4.")
        members = patch(points, centre, form)
        found.setdefault(frozenset(members) if distinct else centre, members)
    return list(found.values())


class CSPPatches(TwoClassFilter):
    """CSP on small groups of neighbouring channels, which needs few trials (Vidaurre et al.).

    Each patch offers its most extreme filter for each class.
    """

    def __init__(
        self,
        channels: Sequence[str],
        centres: Sequence[str] = CENTRES,
        form: str = "small",
        per_class: int | None = None,
    ) -> None:
        self.channels = channels
        self.centres = centres
        self.form = form
        self.per_class = per_class

    def candidates(self, covariances: np.ndarray, in_second: np.ndarray) -> np.ndarray:
        means = mean_of(covariances, ~in_second), mean_of(covariances, in_second)
        groups = patches(tuple(self.channels), tuple(self.centres), self.form)
        filters = np.zeros((len(self.channels), len(groups), 2))
        for number, members in enumerate(groups):
            block = np.ix_(members, members)
            filters[members, number] = csp(means[0][block], means[1][block])[1][:, [0, -1]]
        return filters.reshape(len(self.channels), -1)
