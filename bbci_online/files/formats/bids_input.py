"""Other people's BIDS trees: finding the recordings, and what the files beside them add."""

import csv
import math
import re
from dataclasses import replace
from pathlib import Path

from bbci_online.eeg.channels import Channel, channel_type
from bbci_online.eeg.markers import Marker
from bbci_online.eeg.recording import Recording
from bbci_online.errors import BbciError
from bbci_online.files.text import read_text

_RECORDING = re.compile(r"(sub-.*)_eeg\.(vhdr|edf|bdf|set|gdf|fif)", re.IGNORECASE)
_MAX_BYTES = 64 * 2**20


def bids_recordings(folder: Path) -> list[Path]:
    found = (path for path in folder.rglob("sub-*_eeg.*") if _RECORDING.fullmatch(path.name))
    return sorted(path for path in found if not {"derivatives", "sourcedata"} & set(path.relative_to(folder).parts))


def entity(path: Path, key: str) -> str:
    found = re.search(rf"(?:^|_){key}-([^_]+)", path.name)
    return found[1] if found else ""


def _rows(path: Path) -> list[dict[str, str]]:
    if not path.is_file():
        return []
    rows = csv.DictReader(read_text(path, _MAX_BYTES).splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE)
    return [
        {key.strip().casefold(): value.strip() for key, value in row.items() if key and value and value != "n/a"}
        for row in rows
    ]


def with_sidecars(recording: Recording, source: Path) -> Recording:
    """In BIDS, the tables beside a recording count over what the recording itself says."""
    if not (parts := _RECORDING.fullmatch(source.name)):
        return recording
    events, markers = source.with_name(f"{parts[1]}_events.tsv"), []
    for line, row in enumerate(_rows(events), 2):
        try:
            onset, duration = (
                float(row.get(key, "nan").replace(",", ".")) * recording.sfreq for key in ("onset", "duration")
            )
        except ValueError:
            raise BbciError(f"'{events}', line {line}: the onset or duration is not a number. Correct it.") from None
        if 0 <= onset < len(recording.samples) - 0.5:
            length = max(1, round(duration)) if math.isfinite(duration) else 1
            markers.append(Marker(row.get("trial_type", row.get("value", "")), round(onset), length))
    listed = {row.get("name"): row for row in _rows(source.with_name(f"{parts[1]}_channels.tsv"))}

    def retyped(channel: Channel) -> Channel:
        row = listed.get(channel.name, {})
        stated = re.sub(r"^[hv]eog$", "eog", row.get("type", channel.type).casefold())
        return Channel(
            channel.name, "misc" if row.get("status", "").casefold() == "bad" else channel_type(channel.name, stated)
        )

    return replace(
        recording, channels=tuple(map(retyped, recording.channels)), markers=tuple(markers) or recording.markers
    )
