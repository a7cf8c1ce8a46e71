"""Recordings of any size with a planted effect, for benchmarks and tests."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from bbci_online.dsp.filters import Band, StreamingFilter, band_pass
from bbci_online.eeg.channels import Channel
from bbci_online.eeg.markers import Marker
from bbci_online.eeg.recording import Recording
from bbci_online.files.bids import SessionFolder
from bbci_online.files.recorder import Recorder

TRIAL_S = 5.5
_ROWS = (
    "C", "CP", "FC", "P", "F", "CCP", "FCC", "CPP", "FFC", "PO",
    "AF", "PPO", "AFF", "POO", "AFp", "O", "Fp", "I", "N", "OI",
)  # fmt: skip


def cap(n_channels: int) -> list[str]:
    """10-5 names, the motor rows first."""
    return [
        row + column
        for columns in ("34z1256", ("1h", "2h", "3h", "4h", "5h", "6h"))
        for row in _ROWS
        for column in columns
    ][:n_channels]


def planted(
    channels: Sequence[str] | int = 21,
    sfreq: float = 100.0,
    trials_per_class: int = 20,
    sources: Mapping[str, int | None] | None = None,
    band: Band = (10.0, 13.0),
    interval: tuple[float, float] = (0.5, 3.5),
    depth: float = 0.7,
    seed: int = 0,
) -> Recording:
    """White noise, and a rhythm under some channels. `sources` gives the channel whose rhythm each class weakens."""
    names, rng = cap(channels) if isinstance(channels, int) else channels, np.random.default_rng(seed)
    sources = sources or {"left": 1, "right": 0}
    order = np.concatenate([rng.permutation(list(sources)) for _ in range(trials_per_class)])
    markers = tuple(Marker(str(name), round((2.5 + TRIAL_S * number) * sfreq)) for number, name in enumerate(order))
    samples = rng.standard_normal((round((2.5 + TRIAL_S * len(order)) * sfreq), len(names)), np.float32)
    samples *= np.float32(4 * np.sqrt(sfreq / 100))
    for name, channel in sources.items():
        if channel is None:
            continue
        rhythm = StreamingFilter(band_pass(band, sfreq, 3), 1).process(rng.standard_normal((len(samples), 1)))[:, 0]
        rhythm *= 8 / rhythm.std()
        for marker in (marker for marker in markers if marker.label == name):
            rhythm[marker.sample + round(interval[0] * sfreq) : marker.sample + round(interval[1] * sfreq)] *= 1 - depth
        samples[:, channel] += rhythm
    return Recording(samples, sfreq, tuple(map(Channel, names)), markers, f"planted-{seed}")


def written(recording: Recording, folder: Path, repeats: int = 1) -> Path:
    """Stores it as the recorder would, and returns its header."""
    started = datetime.now(UTC)
    files = SessionFolder.create(folder, "01").new_run("bench", started)
    recorder = Recorder(files, recording.channels, recording.sfreq, started, None)
    for _ in range(repeats):
        for marker in recording.markers:
            recorder.mark(replace(marker, sample=recorder.n_samples + marker.sample))
        for piece in recording.pieces():
            recorder.append(piece, np.zeros(len(piece)))
    recorder.close()
    return files.header
