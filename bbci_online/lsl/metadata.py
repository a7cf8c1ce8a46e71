"""A stream's description: read and normalised for inlets, written for outlets."""

import json

import numpy as np
import pylsl

from bbci_online.eeg.amplifier import AmplifierSettings
from bbci_online.eeg.channels import VOLTAGE_TYPES, Channel, channel_type, complete_names
from bbci_online.eeg.stream import StreamDescription
from bbci_online.errors import BbciError

_MICROVOLTS_IN = {"v": 1e6, "volt": 1e6, "mv": 1e3, "millivolt": 1e3, "nv": 1e-3, "nanovolt": 1e-3}
_OURS = "bbci-online"


def _channel_fields(info: pylsl.StreamInfo, key: str) -> list[str]:
    node, values = info.desc().child("channels").child("channel"), []
    for _ in range(info.channel_count()):
        values.append("" if node.empty() else node.child_value(key).strip())
        node = node.next_sibling("channel")
    return values


def _factor(text: str) -> float:
    try:
        return float(text) or 1.0
    except ValueError:
        return 1.0


def read_description(info: pylsl.StreamInfo, amplifier: AmplifierSettings) -> tuple[StreamDescription, np.ndarray]:
    """From an inlet's full info: the description, and each channel's factor to microvolts."""
    count = info.channel_count()
    if amplifier.channels and len(amplifier.channels) != count:
        raise BbciError(
            f"{len(amplifier.channels)} channel names are given, but '{info.name()}' has {count} channels. "
            "Give one name for each."
        )
    names = complete_names(amplifier.channels or _channel_fields(info, "label"), count)
    declared = [""] * count if amplifier.channels else _channel_fields(info, "type")
    channels = tuple(Channel(name, channel_type(name, kind)) for name, kind in zip(names, declared, strict=True))
    units = [amplifier.unit or unit for unit in _channel_fields(info, "unit")]
    scales = [
        _factor(factor) * _MICROVOLTS_IN.get(unit.casefold().removesuffix("s"), 1)
        if channel.type in VOLTAGE_TYPES
        else 1
        for channel, unit, factor in zip(channels, units, _channel_fields(info, "scalingfactor"), strict=True)
    ]
    ours = info.desc().child(_OURS)
    origin, labels = ours.child_value("origin") or "amplifier", json.loads(ours.child_value("markers") or "[]")
    return StreamDescription(info.name(), info.nominal_srate(), channels, origin, tuple(labels)), np.array(scales)


def write_description(description: StreamDescription, source_id: str) -> pylsl.StreamInfo:
    info = pylsl.StreamInfo(description.name, "EEG", len(description.channels), description.sfreq, "float32", source_id)
    channels = info.desc().append_child("channels")
    for channel in description.channels:
        node = channels.append_child("channel")
        node.append_child_value("label", channel.name)
        node.append_child_value("type", "EEG" if channel.type == "flat" else channel.type.upper())
        node.append_child_value("unit", "n/a" if channel.type in ("trigger", "misc") else "microvolts")
    ours = info.desc().append_child(_OURS)
    ours.append_child_value("origin", description.origin)
    ours.append_child_value("markers", json.dumps(description.marker_labels))
    return info
