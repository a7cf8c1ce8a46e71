"""From a file of any format to a `Recording` in microvolts, with checked channels and all its markers."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from os import PathLike
from pathlib import Path

import numpy as np

from bbci_online.eeg.channels import VOLTAGE_TYPES
from bbci_online.eeg.markers import Marker
from bbci_online.eeg.plausibility import implausible_size, type_by_behaviour, unit_correction
from bbci_online.eeg.recording import Recording, StoredSamples
from bbci_online.errors import BbciError, listing, require_file
from bbci_online.files.brainvision import is_ours
from bbci_online.files.formats.bci2000 import read_bci2000
from bbci_online.files.formats.bids_input import bids_recordings, entity, with_sidecars
from bbci_online.files.formats.detect import detect
from bbci_online.files.formats.text_table import read_table
from bbci_online.files.formats.through_mne import read_with_mne
from bbci_online.files.formats.xdf import read_xdf

MAX_BYTES_IN_MEMORY = 16 * 2**30
_OWN_READERS = {"xdf": read_xdf, "bci2000": read_bci2000, "table": read_table}
# Text headers of formats that MNE knows by their names.
_MNE_TEXT_SUFFIXES = (".ahdr", ".lay", ".dap", ".dpa", ".rs3", ".cef")
_PROBES, _PROBE_SAMPLES = 8, 1000


def read_recording(path: str | PathLike[str]) -> Recording:
    """With all samples in memory."""
    recording = open_recording(path)
    if 8 * np.prod(recording.samples.shape, dtype=float) > MAX_BYTES_IN_MEMORY:
        raise BbciError(
            f"'{path}' would take over {MAX_BYTES_IN_MEMORY >> 30} GiB. Use open_recording, which reads in pieces."
        )
    return replace(recording, samples=recording.samples[:])


def open_recording(path: str | PathLike[str]) -> Recording:
    """Leaves the samples on disk, to be read in pieces."""
    source = _one_file(Path(path))
    kind = detect(source) if source.is_file() and source.suffix.lower() not in _MNE_TEXT_SUFFIXES else None
    if kind == "vmrk":
        raise BbciError(f"'{source}' holds only markers. Give the header '{source.stem}.vhdr', which is missing here.")
    recording = _OWN_READERS[kind](source) if kind in _OWN_READERS else read_with_mne(source, kind)
    if not len(recording.samples):
        raise BbciError(f"'{source}' holds no samples. Choose another recording.")
    if not (kind == "vhdr" and is_ours(source)):
        recording = with_sidecars(recording, source)
    recording = _checked(recording)
    markers = sorted([*recording.markers, *_triggers(recording)], key=lambda marker: marker.sample)
    return replace(recording, markers=tuple(markers))


def recording_files(paths: Sequence[Path]) -> list[Path]:
    """A BIDS folder of one person stands for all its recordings."""
    files = []
    for path in paths:
        found = bids_recordings(path) if path.is_dir() else []
        if len(people := sorted({entity(file, "sub") for file in found})) > 1:
            raise BbciError(f"'{path}' holds several people: {listing(people)}. Give the folder of one.")
        files += found or [path]
    return files


def open_recordings(paths: Sequence[Path]) -> list[Recording]:
    """Of `recording_files`. Refuses one given twice."""
    recordings = [open_recording(path) for path in recording_files(paths)]
    starts = {recording: recording.samples[: 10 * _PROBE_SAMPLES] for recording in recordings}
    for first, second in combinations(recordings, 2):
        # Their trials would be tested on themselves.
        if len(first.samples) == len(second.samples) and all(
            np.array_equal(one, other)
            for one, other in ((starts[first], starts[second]), (first.samples[-100:], second.samples[-100:]))
        ):
            raise BbciError(f"'{first.name}' and '{second.name}' are the same recording. Give each only once.")
    return recordings


def _one_file(path: Path) -> Path:
    if path.is_dir() and path.suffix in (".mff", ".ds", ".mefd"):
        return path
    found = bids_recordings(path) if path.is_dir() else []
    if len(found) > 1:
        raise BbciError(f"'{path}' holds {len(found)} recordings. Give one of them: {listing(found, limit=12)}.")
    path = found[0] if found else path
    if path.suffix.lower() in (".eeg", ".vmrk", ".fdt") and path.is_file():
        headers = (path.with_suffix(suffix) for suffix in (".vhdr", ".VHDR", ".set"))
        path = next((header for header in headers if header.is_file()), path)
    require_file(path, "recording")
    if not path.stat().st_size:
        raise BbciError(f"'{path}' is empty. Choose another recording.")
    if path.suffix.lower() == ".eeg" and detect(path) is None and not path.with_suffix(".21E").exists():
        raise BbciError(f"'{path}' holds only samples. Put its header '{path.stem}.vhdr' in the same folder.")
    return path


def _checked(recording: Recording) -> Recording:
    """Holds what the file declares against how its signals behave, in pieces from all over it."""
    stored = recording.samples
    hop = max(_PROBE_SAMPLES, len(stored) // _PROBES)
    with np.errstate(all="ignore"):
        changes = np.vstack([np.diff(stored[at : at + _PROBE_SAMPLES], axis=0) for at in range(0, len(stored), hop)])
    recording = replace(recording, channels=type_by_behaviour(recording.channels, changes))
    eeg = changes[:, recording.indices_of("eeg")]
    factor, correction = unit_correction(eeg)
    notes = [f"{recording.name}: {note}" for note in (correction, implausible_size(eeg, factor)) if note]
    if factor != 1:
        scales = np.array(
            [factor if channel.type in (*VOLTAGE_TYPES, "flat") else 1.0 for channel in recording.channels]
        )
        recording = replace(
            recording, samples=StoredSamples((len(stored), len(scales)), lambda a, b: stored[a:b] * scales)
        )
    return replace(recording, warnings=(*recording.warnings, *notes))


def _triggers(recording: Recording) -> list[Marker]:
    """Where a trigger channel turns to a new code, unless a marker is there already."""
    columns, markers, first = recording.indices_of("trigger"), [], 0
    taken = {
        marker.sample + shift for marker in recording.markers for shift in (-1, 0, 1) if marker.label[-1:].isdigit()
    }
    previous = np.zeros((1, len(columns)), np.int64)
    for piece in recording.pieces() if columns else ():
        # BioSemi keeps the amplifier's status above the 16 trigger bits; others send -1 for nothing.
        codes = np.clip(np.nan_to_num(piece[:, columns]), 0, 2**31).round().astype(np.int64) & 0xFFFF
        for row, column in np.argwhere((np.diff(codes, axis=0, prepend=previous) != 0) & (codes != 0)):
            if first + row not in taken:
                markers.append(Marker(str(codes[row, column]), first + int(row)))
        previous, first = codes[-1:], first + len(piece)
    return markers
