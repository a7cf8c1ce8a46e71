"""What `bbci info` says of a recording."""

from collections import Counter
from typing import Any

from bbci_online.dsp.filters import filter_whole, high_pass
from bbci_online.eeg.recording import Recording


def overview(recording: Recording) -> dict[str, Any]:
    sections = high_pass(min(1.0, recording.sfreq / 4), recording.sfreq)
    channels = [
        {
            "name": channel.name,
            "type": channel.type,
            "std_uv": float(filter_whole(sections, recording.samples[:, [index]]).std()),
        }
        for index, channel in enumerate(recording.channels)
    ]
    return {
        "sfreq": recording.sfreq,
        "n_samples": len(recording.samples),
        "channels": channels,
        "markers": dict(sorted(Counter(marker.label for marker in recording.markers).items())),
        "warnings": list(recording.warnings),
    }
