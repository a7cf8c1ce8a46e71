"""A stream's description: read and normalised for inlets, written for outlets."""

import json

import numpy as np
import pylsl

from bbci_online.eeg.amplifier import AmplifierSettings, DeclaredStream
from bbci_online.eeg.stream import StreamDescription

_OURS = "bbci-online"


def _channel_fields(info: pylsl.StreamInfo, key: str) -> list[str]:
    node, values = info.desc().child("channels").child("channel"), list[str]()
    while not node.empty() and len(values) < info.channel_count():
        values.append(node.child_value(key).strip())
        node = node.next_sibling("channel")
    return values


def declared(info: pylsl.StreamInfo) -> DeclaredStream:
    """From an inlet's full info."""
    fields = (_channel_fields(info, key) for key in ("label", "type", "unit", "scalingfactor"))
    return DeclaredStream(info.name(), info.type(), info.channel_count(), *fields)


def read_description(info: pylsl.StreamInfo, amplifier: AmplifierSettings) -> tuple[StreamDescription, np.ndarray]:
    """The description, and each channel's factor to microvolts."""
    channels, scales = amplifier.applied_to(declared(info))
    ours = info.desc().child(_OURS)
    origin, labels = ours.child_value("origin") or "amplifier", json.loads(ours.child_value("markers") or "[]")
    return StreamDescription(info.name(), info.nominal_srate(), channels, origin, tuple(labels)), scales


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
