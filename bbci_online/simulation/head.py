"""A spherical head under a 32-electrode cap. The same for every run, so that models carry over."""

import numpy as np

from bbci_online.eeg.channels import Channel, channel_type
from bbci_online.eeg.positions import head_positions

ELECTRODES = (
    "Fp1", "Fp2", "F3", "Fz", "F4",
    *(row + column for row in ("FC", "C", "CP") for column in "531z246"),
    "P3", "Pz", "P4", "O1", "Oz", "O2",
)  # fmt: skip
CHANNELS = tuple(Channel(name, channel_type(name)) for name in (*ELECTRODES, "EOG", "EMG-L", "EMG-R"))
# Deeper than the cortex, which stands in for the blurring by the skull.
_SOURCE_RADIUS = 0.62


def _positions(names: tuple[str, ...]) -> np.ndarray:
    return np.array(list(head_positions(names).values()))


def _field(direction: np.ndarray, tilt: np.ndarray, radius: float = _SOURCE_RADIUS) -> np.ndarray:
    """The potential of a current dipole at each channel, scaled to a peak of 1."""
    offsets = _positions(ELECTRODES) - radius * direction
    potential = offsets @ (direction + tilt) / np.linalg.norm(offsets, axis=1) ** 3
    return np.concatenate([potential / np.abs(potential).max(), [0, 0, 0]])


def under(electrode: str, radius: float = _SOURCE_RADIUS) -> np.ndarray:
    return _field(_positions((electrode,))[0], np.array([0, 0.3, 0]), radius)


def scattered(n_sources: int) -> np.ndarray:
    """(sources, channels), all over the upper half of the head."""
    rng = np.random.default_rng(0)
    directions = rng.normal(size=(n_sources, 3))
    directions[:, 2] = np.abs(directions[:, 2])
    return np.array([_field(row / np.linalg.norm(row), rng.normal(0, 0.6, 3)) for row in directions])


def only(name: str) -> np.ndarray:
    return np.array([float(channel.name == name) for channel in CHANNELS])
