"""Where electrodes lie: on the flat 10-5 grid, and on a spherical head."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np

from bbci_online.eeg.channels import channel_key

GridPoint = tuple[int, int]
NO_MOTOR_CHANNELS = "This cap has no electrodes over the motor cortex, so motor imagery will not work."

_ROWS = {
    "n": 10, "fp": 8, "afp": 7, "af": 6, "aff": 5, "f": 4, "ffc": 3, "fft": 3, "fc": 2, "ft": 2, "fcc": 1, "ftt": 1,
    "cfc": 1, "c": 0, "t": 0, "ccp": -1, "ttp": -1, "cp": -2, "tp": -2, "cpp": -3, "tpp": -3, "pcp": -3, "p": -4,
    "ppo": -5, "po": -6, "poo": -7, "o": -8, "oi": -9, "i": -10,
}  # fmt: skip


@lru_cache(maxsize=4096)
def grid_point(name: str) -> GridPoint | None:
    """(x, y) with Cz at the origin, x to the right, y to the nose; 2 is one step of the 10-10 grid."""
    parts = re.fullmatch(r"([a-z]+?)(?:z|([1-9]|10)(h?))", channel_key(name))
    if not parts or parts[1] not in _ROWS:
        return None
    number = int(parts[2] or 0)
    distance = number + number % 2 - bool(parts[3])
    return (-distance if number % 2 else distance), _ROWS[parts[1]]


def grid_points(names: Sequence[str]) -> dict[int, GridPoint]:
    """Grid points by channel index; empty for caps such as A1...D32, where a few labels only look like 10-5."""
    points = {index: point for index, name in enumerate(names) if (point := grid_point(name))}
    return points if 2 * len(points) >= len(names) else {}


def is_rim(point: GridPoint) -> bool:
    """The frontal pole and the edge of the cap, where eyes and muscles outweigh the motor rhythms."""
    x, y = point
    return abs(x) >= 8 or y >= 6 or y <= -8


def motor_area(point: GridPoint) -> str | None:
    x, y = point
    if abs(x) > 6 or not -4 <= y <= 2:
        return None
    return "central" if abs(x) <= 1 else "left" if x < 0 else "right"


@cache
def _sphere() -> dict[str, np.ndarray]:
    import mne

    positions = mne.channels.make_standard_montage("spherical_1005").get_positions()["ch_pos"]
    return {channel_key(name): position / np.linalg.norm(position) for name, position in positions.items()}


def head_positions(names: Sequence[str]) -> dict[int, np.ndarray]:
    """Unit vectors (right, nose, up) by channel index, for the channels that have a standard position."""
    keys = {index: channel_key(names[index]) for index in grid_points(names)}
    return {index: _sphere()[key] for index, key in keys.items() if key in _sphere()}


def map_positions(names: Sequence[str]) -> dict[int, np.ndarray]:
    """The head seen from above, distances from Cz kept; the ring through Fpz, T7 and Oz has radius 0.8."""
    return {
        index: position[:2] / max(float(np.hypot(*position[:2])), 1e-9) * np.arccos(min(position[2], 1)) / (np.pi / 2)
        for index, position in head_positions(names).items()
    }
