"""What `bbci info` says of a recording."""

from collections import Counter
from typing import Any

import numpy as np

from bbci_online.dsp.filters import StreamingFilter, high_pass, hold_last_finite
from bbci_online.eeg.recording import Recording


def _spreads(recording: Recording) -> np.ndarray:
    """Each channel's standard deviation after a 1 Hz high-pass."""
    width = len(recording.channels)
    drift_filter = StreamingFilter(high_pass(min(1.0, recording.sfreq / 4), recording.sfreq), width)
    previous, level, sums, squares = np.full(width, np.nan), np.zeros(width), np.zeros(width), np.zeros(width)
    for piece in recording.pieces():
        changes, previous = hold_last_finite(piece, previous)
        filtered, level = drift_filter.process(changes + level), level + changes[-1]
        sums, squares = sums + filtered.sum(axis=0), squares + (filtered**2).sum(axis=0)
    return np.sqrt(np.maximum(0, squares / len(recording.samples) - (sums / len(recording.samples)) ** 2))


def overview(recording: Recording) -> dict[str, Any]:
    spreads = zip(recording.channels, _spreads(recording).tolist(), strict=True)
    return {
        "sfreq": recording.sfreq,
        "n_samples": len(recording.samples),
        "channels": [{"name": channel.name, "type": channel.type, "std_uv": spread} for channel, spread in spreads],
        "markers": dict(sorted(Counter(marker.label for marker in recording.markers).items())),
        "warnings": list(recording.warnings),
    }
