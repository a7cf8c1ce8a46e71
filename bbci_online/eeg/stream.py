"""What is known about a live source of EEG."""

from dataclasses import dataclass

from bbci_online.eeg.channels import Channel


@dataclass(frozen=True)
class StreamDescription:
    name: str
    sfreq: float
    channels: tuple[Channel, ...]
    origin: str = "amplifier"
    """amplifier, replay or simulation."""
    marker_labels: tuple[str, ...] = ()
    """The markers that a replay will send."""

    @property
    def channel_names(self) -> list[str]:
        return [channel.name for channel in self.channels]
