"""The three files of a BrainVision recording, as they are found after renaming, another code page or a crash."""

import re
from pathlib import Path, PureWindowsPath

from bbci_online.errors import BbciError
from bbci_online.files.text import decode

_MAX_BYTES = 64 * 2**20


def _lines(path: Path) -> list[str]:
    if path.stat().st_size > _MAX_BYTES:
        raise BbciError(f"'{path}' is beyond the limit of {_MAX_BYTES >> 20} MiB. Check that it is the right file.")
    text = decode(path.read_bytes())[0]
    return re.split(r"\r\n|\r|\n", re.sub(r"(?mi)^Codepage=[^\r\n]*", "Codepage=UTF-8", text).lstrip())


def _companion(header: Path, stated: str, suffix: str, notes: list[str]) -> Path | None:
    name = PureWindowsPath(stated.strip().replace("$b", header.stem)).name
    if (header.parent / name).is_file():
        return header.parent / name
    beside = {path.name.casefold(): path for path in header.parent.iterdir() if path.is_file()}
    found = beside.get(name.casefold()) or beside.get((header.stem + (Path(name).suffix or suffix)).casefold())
    if found:
        notes.append(f"{header.name} names the file '{name}', which is not there; '{found.name}' is used.")
    return found


def mended_header(header: Path, scratch: Path, notes: list[str]) -> Path:
    """A copy in UTF-8 that points to the companions where they really are."""
    lines = []
    for line in _lines(header):
        key, _, stated = line.partition("=")
        if key.strip().casefold() == "datafile":
            if (data := _companion(header, stated, ".eeg", notes)) is None:
                raise BbciError(f"'{header}' needs the file '{stated.strip()}'. Put it in the same folder.")
            if not data.stat().st_size:
                raise BbciError(f"'{data}' is empty: no sample was recorded. Choose another run.")
            line = f"DataFile={data.resolve()}"
        elif key.strip().casefold() == "markerfile" and stated.strip():
            if (markers := _companion(header, stated, ".vmrk", notes)) is None:
                notes.append(f"{header.name}: its marker file '{stated.strip()}' is missing, so there are no markers.")
                continue
            whole = [row for row in _lines(markers) if not row.startswith("Mk") or row.count(",") >= 4]
            (scratch / "recording.vmrk").write_text("\n".join(whole) + "\n", encoding="utf-8")
            line = "MarkerFile=recording.vmrk"
        lines.append(line)
    mended = scratch / "recording.vhdr"
    mended.write_text("\n".join(lines), encoding="utf-8")
    return mended
