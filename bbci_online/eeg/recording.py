"""A recording in memory."""

from dataclasses import dataclass

import numpy as np

from bbci_online.eeg.channels import Channel
from bbci_online.eeg.markers import Marker


@dataclass(frozen=True, eq=False)
class Recording:
    """`samples` is (samples, channels), voltages in microvolts."""

    samples: np.ndarray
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
