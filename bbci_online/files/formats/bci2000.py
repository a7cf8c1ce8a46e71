"""BCI2000. MNE's reader loads the whole file, and knows neither its gains nor its channel names."""

import re
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from bbci_online.eeg.channels import Channel, channel_type, complete_names, microvolts_in
from bbci_online.eeg.limits import require_plausible_signal
from bbci_online.eeg.recording import Recording, StoredSamples
from bbci_online.errors import BbciError

_MAX_HEADER_BYTES = 16 * 2**20
_TYPES = {"int16": "<i2", "int32": "<i4", "float32": "<f4"}
_CUE_STATES = ("StimulusCode", "TargetCode")


def _list(header: str, name: str) -> list[str]:
    found = re.search(rf" {name}= +(\d+) +([^\r\n]*)", header)
    return found[2].split()[: int(found[1])] if found else []


def _quantity(text: str) -> tuple[float, str]:
    unit = text.lstrip("+-.0123456789eE")
    return float(text.removesuffix(unit)), unit


def read_bci2000(source: Path) -> Recording:
    try:
        return _read(source)
    except (ValueError, KeyError, IndexError) as error:
        if isinstance(error, BbciError):
            raise
        raise BbciError(f"The BCI2000 header of '{source}' is damaged ({error}). Restore the file.") from None


def _read(source: Path) -> Recording:
    with source.open("rb") as file:
        sizes = dict(re.findall(r"(\w+)= *(\S+)", file.readline(1024).decode("latin-1")))
        start, n_channels, n_state_bytes = (int(sizes[key]) for key in ("HeaderLen", "SourceCh", "StatevectorLen"))
        header = file.read(min(start, _MAX_HEADER_BYTES) - file.tell()).decode("latin-1")
    sfreq = _quantity(re.findall(r" SamplingRate= *(\S+)", header)[0])[0]
    require_plausible_signal(n_channels, sfreq, source.name)
    gains = [value * microvolts_in(unit) for value, unit in map(_quantity, _list(header, "SourceChGain"))] or [1.0]
    offsets = [_quantity(text)[0] for text in _list(header, "SourceChOffset")] or [0.0]
    gain, offset = (np.broadcast_to(values[:n_channels], n_channels) for values in (gains, offsets))
    frame = np.dtype(
        [("signal", _TYPES[sizes.get("DataFormat", "int16")], (n_channels,)), ("state", "u1", (n_state_bytes,))]
    )
    n_samples, rest = divmod(max(0, source.stat().st_size - start), frame.itemsize)
    states = {
        name: (8 * int(found[2]) + int(found[3]), min(32, int(found[1])))
        for name in _CUE_STATES
        if (found := re.search(rf"(?m)^{name} (\d+) \d+ (\d+) (\d+)", header))
    }

    def read(first: int, stop: int) -> np.ndarray:
        frames = np.fromfile(source, frame, stop - first, offset=start + first * frame.itemsize)
        bits = np.unpackbits(frames["state"], axis=1, bitorder="little")
        codes = [
            (fields := bits[:, at : at + size]) @ 2.0 ** np.arange(fields.shape[1]) for at, size in states.values()
        ]
        return np.column_stack([(frames["signal"] - offset) * gain, *codes])

    names = complete_names([unquote(name.strip("%")) for name in _list(header, "ChannelNames")], n_channels)
    channels = (*(Channel(name, channel_type(name)) for name in names), *(Channel(name, "trigger") for name in states))
    notes = (f"{source.name} is cut short. Its whole samples are used.",) if rest else ()
    return Recording(StoredSamples((n_samples, len(channels)), read), sfreq, channels, (), source.name, notes)
