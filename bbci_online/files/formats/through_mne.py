"""EDF, BDF, GDF, BrainVision, FIF, EEGLAB and whatever else MNE reads."""

import re
import shutil
import tempfile
import warnings
import weakref
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import mne
import numpy as np

from bbci_online.eeg.channels import VOLTAGE_TYPES, Channel, channel_type
from bbci_online.eeg.limits import require_plausible_signal
from bbci_online.eeg.markers import Marker
from bbci_online.eeg.recording import Recording, StoredSamples
from bbci_online.errors import BbciError
from bbci_online.files.brainvision import SAMPLE_TYPE, is_ours, read_label
from bbci_online.files.formats.brainvision_set import mended_header

FORMATS = "EDF, BDF, GDF, BrainVision, FIF, EEGLAB, BCI2000, XDF, text tables and the other formats of MNE"
_PROBE_SAMPLES = 100
_WORTH_PASSING_ON = re.compile(r"not match the file size|truncat|Omitted|not unique|Invalid tag", re.IGNORECASE)


@contextmanager
def _explained(source: Path, notes: list[str]) -> Iterator[None]:
    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("WARNING"):
        warnings.simplefilter("always")
        try:
            yield
        except BbciError:
            raise
        except FileNotFoundError as error:
            missing = Path(error.filename).name if error.filename else error
            raise BbciError(f"'{source}' needs a file beside it: {missing}. Put it in the same folder.") from None
        except Exception as error:  # MNE's many readers fail in as many ways
            cause = next(iter(str(error).splitlines()), type(error).__name__).rstrip(".")
            raise BbciError(
                f"Cannot read '{source}' as a recording ({cause}). Check that it is whole; readable are {FORMATS}."
            ) from None
    notes += [f"{source.name}: {item.message}" for item in caught if _WORTH_PASSING_ON.search(str(item.message))]


def _as_mne_wants_it(source: Path, kind: str | None, scratch: Path, notes: list[str]) -> Path:
    """MNE goes by the file's name, so a misnamed file gets a stand-in."""
    if kind == "vhdr":
        return mended_header(source, scratch, notes)
    if kind is None or source.suffix.lower() in (f".{kind}", ".mat"):
        return source
    stand_in = scratch / f"recording.{kind}"
    try:
        stand_in.symlink_to(source.resolve())
    except OSError:
        shutil.copyfile(source, stand_in)
    return stand_in


def _open(path: Path) -> Any:
    try:
        return mne.io.read_raw(path)
    except Exception as error:
        if "latin1" not in str(error):
            raise
        return mne.io.read_raw(path, encoding="latin1")


def _is_unreadable(raw: Any, sample: int) -> bool:
    try:
        raw.get_data(start=sample, stop=sample + 1)
    except Exception:
        return True
    return False


def _plain_rows(raw: Any, start: int, stop: int) -> np.ndarray:
    """What MNE reads from a recording of ours, in a fraction of the time, since it needs no transposing."""
    row = np.dtype((SAMPLE_TYPE, (len(raw.ch_names),)))
    values = np.fromfile(raw.filenames[0], row, stop - start, offset=start * row.itemsize)
    return values * np.array([channel["cal"] * channel["range"] for channel in raw.info["chs"]])


def _reads_alike(raw: Any, stop: int) -> bool:
    return np.array_equal(_plain_rows(raw, 0, stop), raw.get_data(stop=stop, verbose="error").T, equal_nan=True)


def read_with_mne(source: Path, kind: str | None) -> Recording:
    notes: list[str] = []
    scratch = Path(tempfile.mkdtemp(prefix="bbci-"))

    def read(start: int, stop: int) -> np.ndarray:
        if not is_plain:
            return np.multiply(raw.get_data(start=start, stop=stop, verbose="error").T, scales, order="C")
        rows = _plain_rows(raw, start, stop)
        rows *= scales
        return rows

    weakref.finalize(read, shutil.rmtree, scratch, ignore_errors=True)
    with _explained(source, notes):
        raw = _open(_as_mne_wants_it(source, kind, scratch, notes))
        sfreq, n_samples = float(raw.info["sfreq"]), int(raw.n_times)
        require_plausible_signal(len(raw.ch_names), sfreq, source.name)
        if n_samples and _is_unreadable(raw, n_samples - 1):
            n_samples = bisect_left(range(n_samples), True, key=lambda sample: _is_unreadable(raw, sample))
            notes.append(f"{source.name} is cut short. Its first {n_samples / sfreq:.1f} s are used.")
    declared = raw.get_channel_types()
    channels = tuple(
        Channel(name, channel_type(name, stated)) for name, stated in zip(raw.ch_names, declared, strict=True)
    )
    scales = np.where(np.isin(declared, VOLTAGE_TYPES), 1e6, 1.0)
    ours, annotations = kind == "vhdr" and is_ours(source), raw.annotations
    # Unless someone has converted the file and kept our header's signature.
    probe = min(n_samples, _PROBE_SAMPLES)
    is_plain = ours and probe > 1 and raw.orig_format == "single" and _reads_alike(raw, probe)
    markers = tuple(
        Marker(read_label(label) if ours else str(label), min(sample, n_samples - 1), max(1, round(duration * sfreq)))
        for onset, duration, label in zip(annotations.onset, annotations.duration, annotations.description, strict=True)
        if (sample := round((onset - raw.first_time) * sfreq)) <= n_samples
    )
    return Recording(
        StoredSamples((n_samples, len(channels)), read), sfreq, channels, markers, source.name, tuple(notes)
    )
