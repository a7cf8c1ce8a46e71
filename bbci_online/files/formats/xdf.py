"""XDF, as LabRecorder writes it."""

import logging
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from bbci_online.dsp.timeline import place_all
from bbci_online.eeg.amplifier import DeclaredStream
from bbci_online.eeg.limits import require_plausible_signal
from bbci_online.eeg.markers import GAP, Marker, marker_text
from bbci_online.eeg.recording import Recording, StoredSamples
from bbci_online.errors import BbciError, listing
from bbci_online.files.amplifiers import recognise

# pyxdf reads a whole file at once.
MAX_BYTES = 4 * 2**30
Stream = dict[str, Any]


class _Problems(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.ERROR)
        self.seen = False

    def emit(self, record: logging.LogRecord) -> None:
        self.seen = True


def _load(source: Path) -> tuple[list[Stream], bool]:
    """The streams, and whether the file is damaged."""
    import pyxdf

    if source.stat().st_size > MAX_BYTES:
        raise BbciError(f"'{source}' is beyond the limit of {MAX_BYTES >> 30} GiB for XDF. Convert it to BrainVision.")
    logger, problems = logging.getLogger("pyxdf"), _Problems()
    logger.addHandler(problems)
    try:
        with source.open("rb") as file, warnings.catch_warnings(action="ignore"):
            return pyxdf.load_xdf(file, dejitter_timestamps=False)[0], problems.seen
    except Exception as error:
        raise BbciError(f"The XDF file '{source}' is damaged ({error}). Restore it from a copy.") from None
    finally:
        logger.removeHandler(problems)


def _text(node: Any, *path: str) -> str:
    for key in path:
        node = (node.get(key) or [None])[0] if isinstance(node, dict) else None
    return node.strip() if isinstance(node, str) else ""


def _is_signal(stream: Stream) -> bool:
    info = stream["info"]
    is_marker = _text(info, "channel_format") == "string" or "marker" in _text(info, "type").casefold()
    return float(_text(info, "nominal_srate") or 0) > 0 and not is_marker


def _declared(info: Any) -> DeclaredStream:
    count, description = int(_text(info, "channel_count")), (info.get("desc") or [None])[0] or {}
    nodes = (
        ((description.get("channels") or [None])[0] or {}).get("channel", []) if isinstance(description, dict) else []
    )
    fields = ([_text(node, key) for node in nodes] for key in ("label", "type", "unit", "scalingfactor"))
    return DeclaredStream(_text(info, "name"), _text(info, "type"), count, *fields)


def read_xdf(source: Path) -> Recording:
    streams, damaged = _load(source)
    signals = [stream for stream in streams if _is_signal(stream) and len(stream["time_stamps"])]
    if not signals:
        names = listing(_text(stream["info"], "name") for stream in streams)
        raise BbciError(
            f"'{source}' holds no stream of samples at a regular rate; its streams are: {names}. "
            "Record again, with the EEG stream ticked."
        )
    eeg = max(signals, key=lambda item: (_text(item["info"], "type").casefold() == "eeg", item["time_series"].size))
    declared, sfreq, values = _declared(eeg["info"]), float(_text(eeg["info"], "nominal_srate")), eeg["time_series"]
    require_plausible_signal(declared.n_channels, sfreq, source.name)
    channels, scales = recognise(declared).applied_to(declared)
    notes = [f"{source.name} is damaged or cut short. Its intact part is used."] * damaged
    if others := [_text(stream["info"], "name") for stream in signals if stream is not eeg]:
        notes.append(f"{source.name}: the stream '{declared.name}' is used, and not {listing(others)}.")
    events = [
        (float(stamp), marker_text(row))
        for stream in streams
        if not _is_signal(stream)
        for stamp, row in zip(stream["time_stamps"], stream["time_series"], strict=True)
    ]
    gaps, places = place_all(eeg["time_stamps"], sfreq, np.array([stamp for stamp, _ in events]))
    if gaps:
        notes.append(f"{source.name}: samples are missing at {listing(f'{gap / sfreq:.1f} s' for gap in gaps)}.")
    markers = [Marker(label, int(sample)) for (_, label), sample in zip(events, places, strict=True)]
    samples = StoredSamples(values.shape, lambda start, stop: values[start:stop] * scales)
    return Recording(
        samples, sfreq, channels, (*markers, *(Marker(GAP, gap) for gap in gaps)), source.name, tuple(notes)
    )
