"""Reading whatever MNE reads into a `Recording`, in microvolts."""

import re
import warnings
from collections.abc import Sequence
from itertools import combinations
from os import PathLike
from pathlib import Path
from typing import Any

import mne
import numpy as np

from bbci_online.eeg.channels import VOLTAGE_TYPES, Channel, channel_type
from bbci_online.eeg.markers import Marker
from bbci_online.eeg.recording import Recording
from bbci_online.errors import BbciError, require_file
from bbci_online.files.brainvision import is_ours, read_label
from bbci_online.files.plausibility import correct_unit, type_by_behaviour

_FORMATS = "EDF, BDF, GDF, BrainVision (.vhdr), FIF, EEGLAB, BCI2000 and the other formats of MNE"
_WORTH_PASSING_ON = re.compile(r"file size|truncat|Omitted|not unique|not found|MarkerFile", re.IGNORECASE)


def read_recording(path: str | PathLike[str]) -> Recording:
    source = Path(path)
    if source.suffix.lower() in (".eeg", ".vmrk") and source.with_suffix(".vhdr").is_file():
        source = source.with_suffix(".vhdr")
    if not (source.is_dir() and source.suffix):
        require_file(source, "recording")
    ours = is_ours(source)
    raw, values, notes = _read_with_mne(source)
    declared = raw.get_channel_types()
    channels = [Channel(name, channel_type(name, kind)) for name, kind in zip(raw.ch_names, declared, strict=True)]
    in_volts = np.array([kind in VOLTAGE_TYPES for kind in declared])
    samples = np.multiply(values.T, np.where(in_volts, 1e6, 1.0), order="C")
    if source.suffix.lower() == ".dat":
        _apply_bci2000_gains(source, samples, values)
    channels = type_by_behaviour(channels, samples)
    notes += correct_unit(channels, samples, in_volts, source.name)
    markers = _annotations(raw, ours) or _triggers(channels, samples)
    return Recording(samples, float(raw.info["sfreq"]), tuple(channels), tuple(markers), source.name, tuple(notes))


def read_recordings(paths: Sequence[Path]) -> list[Recording]:
    """Refuses one given twice, whose trials would be tested on themselves."""
    recordings = [read_recording(path) for path in paths]
    for first, second in combinations(recordings, 2):
        if np.array_equal(first.samples, second.samples):
            raise BbciError(f"'{first.name}' and '{second.name}' are the same recording. Give each only once.")
    return recordings


def _read_with_mne(source: Path) -> tuple[Any, np.ndarray, list[str]]:
    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("WARNING"):
        warnings.simplefilter("always")
        try:
            raw = mne.io.read_raw(source)
            values = raw.get_data()
        except FileNotFoundError as error:
            missing = Path(error.filename).name if error.filename else error
            raise BbciError(f"'{source}' needs the file '{missing}'. Put it in the same folder.") from None
        except Exception as error:  # MNE's many readers fail in as many ways
            cause = next(iter(str(error).splitlines()), type(error).__name__).rstrip(".")
            raise BbciError(
                f"Cannot read '{source}' as a recording ({cause}). Check that it is whole; readable are {_FORMATS}."
            ) from None
    notes = [f"{source.name}: {item.message}" for item in caught if _WORTH_PASSING_ON.search(str(item.message))]
    return raw, values, notes


def _apply_bci2000_gains(source: Path, samples: np.ndarray, counts: np.ndarray) -> None:
    """MNE hands over BCI2000's raw counts."""
    with source.open("rb") as file:
        header = file.read(2**20).decode("latin-1")
    lists = [re.search(rf"SourceCh{key}= +(\d+) +([^\r\n]*)", header) for key in ("Gain", "Offset")]
    try:
        gains, offsets = (np.array(found[2].split()[: int(found[1])], dtype=float) for found in lists if found)
    except ValueError:
        return
    samples[:, : len(gains)] = (counts[: len(gains)].T - offsets) * gains


def _annotations(raw: Any, ours: bool) -> list[Marker]:
    annotations, sfreq = raw.annotations, raw.info["sfreq"]
    return [
        Marker(
            read_label(label) if ours else str(label),
            min(round((onset - raw.first_time) * sfreq), int(raw.n_times) - 1),
            max(1, round(duration * sfreq)),
        )
        for onset, duration, label in zip(annotations.onset, annotations.duration, annotations.description, strict=True)
    ]


def _triggers(channels: list[Channel], samples: np.ndarray) -> list[Marker]:
    markers = []
    for index in (index for index, channel in enumerate(channels) if channel.type == "trigger"):
        # BioSemi keeps the amplifier's status above the 16 trigger bits.
        codes = np.nan_to_num(samples[:, index], posinf=0, neginf=0).round().astype(np.int64) & 0xFFFF
        onsets = np.flatnonzero((np.diff(codes, prepend=0) != 0) & (codes != 0))
        markers += [Marker(str(codes[onset]), int(onset)) for onset in onsets]
    return sorted(markers, key=lambda marker: marker.sample)
