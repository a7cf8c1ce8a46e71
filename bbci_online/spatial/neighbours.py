"""Neighbourhoods of electrodes on any cap."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from bbci_online.eeg.positions import GridPoint, grid_points
from bbci_online.errors import unknown

_SMALL = [(-2, 0), (2, 0), (0, -2), (0, 2)]
_NEAR_CORNERS = [(-1, -1), (-1, 1), (1, -1), (1, 1)]
_FAR_CORNERS = [(-2, -2), (-2, 2), (2, -2), (2, 2)]
_WIDE = [(-4, 0), (4, 0)]
FORMS = {
    "small": _SMALL,
    "six": _SMALL[:2] + _NEAR_CORNERS,
    "large": _SMALL + _WIDE,
    "eight": _SMALL + _NEAR_CORNERS,
    "eightsparse": _SMALL + _FAR_CORNERS,
    "ten": _SMALL + _FAR_CORNERS + _WIDE,
    "twelve": _SMALL + _FAR_CORNERS + _NEAR_CORNERS,
    "eighteen": _SMALL + _FAR_CORNERS + _NEAR_CORNERS + _WIDE + [(-3, -1), (-3, 1), (3, -1), (3, 1)],
}


def nearest(points: Mapping[int, GridPoint], wanted: GridPoint, taken: Sequence[int] = ()) -> int | None:
    free = [index for index in points if index not in taken]
    return min(free, key=lambda index: (math.dist(points[index], wanted), points[index]), default=None)


def patch(points: Mapping[int, GridPoint], centre: int, form: str = "small") -> list[int]:
    """The centre and its neighbours. The nearest free channel stands in for one that the cap lacks."""
    if form not in FORMS:
        raise unknown("patch form", form, FORMS)
    x, y = points[centre]
    offsets = FORMS[form]
    if form == "large" and x:
        inward = -1 if x > 0 else 1
        offsets = [*_SMALL, (4 * inward, 0), (8 * inward, 0)]
    present = set(points.values())
    members = [centre]
    for wanted in sorted(((x + dx, y + dy) for dx, dy in offsets), key=lambda point: point not in present):
        if (neighbour := nearest(points, wanted, members)) is not None:
            members.append(neighbour)
    return members


def laplacians(channels: Sequence[str]) -> np.ndarray:
    """(channels, channels): column i is the small Laplacian at channel i, or the bare channel if it has none."""
    points = grid_points(channels)
    filters = np.eye(len(channels))
    if len(points) > len(_SMALL):
        for centre in points:
            filters[patch(points, centre)[1:], centre] = -1 / len(_SMALL)
    return filters
