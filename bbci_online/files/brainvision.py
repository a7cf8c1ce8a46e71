"""The text of BrainVision header and marker files, as the recorder writes them."""

import re
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from bbci_online.eeg.channels import VOLTAGE_TYPES, Channel
from bbci_online.eeg.markers import Marker
from bbci_online.errors import BbciError
from bbci_online.files.escaping import escape, unescape

FORMAT_VERSION = 1
SAMPLE_TYPE = "<f4"
_SIGNATURE = "; bbci-online recording format"


def _field(text: str) -> str:
    return escape(text).replace(",", r"\1")


def channel_name(channel: Channel) -> str:
    """MNE reads the header with an INI parser that does not restore commas."""
    return escape(channel.name).replace(",", "%2C")


def unit_of(channel: Channel) -> str:
    return "µV" if channel.type in VOLTAGE_TYPES else "n/a"


def header(stem: str, channels: Sequence[Channel], sfreq: float) -> str:
    """It holds no length, so it is valid however early the recording stops."""
    lines = [
        "Brain Vision Data Exchange Header File Version 1.0",
        f"{_SIGNATURE} {FORMAT_VERSION}",
        "",
        "[Common Infos]",
        "Codepage=UTF-8",
        f"DataFile={stem}.eeg",
        f"MarkerFile={stem}.vmrk",
        "DataFormat=BINARY",
        "DataOrientation=MULTIPLEXED",
        f"NumberOfChannels={len(channels)}",
        f"SamplingInterval={1e6 / sfreq!r}",
        "",
        "[Binary Infos]",
        "BinaryFormat=IEEE_FLOAT_32",
        "",
        "[Channel Infos]",
        *(f"Ch{number}={channel_name(channel)},,1,{unit_of(channel)}" for number, channel in enumerate(channels, 1)),
    ]
    return "\n".join(lines) + "\n"


def marker_header(stem: str, started: datetime) -> str:
    return (
        "Brain Vision Data Exchange Marker File, Version 1.0\n\n"
        f"[Common Infos]\nCodepage=UTF-8\nDataFile={stem}.eeg\n\n"
        f"[Marker Infos]\nMk1=New Segment,,1,1,0,{started:%Y%m%d%H%M%S%f}\n"
    )


def marker_line(number: int, marker: Marker) -> str:
    return f"Mk{number}=Comment,{_field(marker.label)},{marker.sample + 1},{marker.length},0\n"


def read_label(description: str) -> str:
    """The label that was recorded, from MNE's description of the marker."""
    return unescape(description.removeprefix("Comment/"))


def is_ours(path: Path) -> bool:
    with path.open("rb") as file:
        found = re.search(rf"{_SIGNATURE} (\d+)", file.read(256).decode("latin-1"))
    if found and int(found[1]) > FORMAT_VERSION:
        raise BbciError(
            f"'{path}' has recording format {found[1]}, and this release reads format {FORMAT_VERSION}. "
            "Upgrade bbci-online."
        )
    return found is not None
