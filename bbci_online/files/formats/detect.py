"""Knowing a file by its content."""

import re
from pathlib import Path

from bbci_online.files.text import encoding_of

_SIGNATURES = {
    "xdf": rb"XDF:",
    "bdf": rb"\xffBIOSEMI",
    "gdf": rb"GDF \d",
    "edf": rb"0       .{176}[\d ]{8}.{44}[-\d ]{8}",
    "bci2000": rb"(BCI2000V=|HeaderLen=)",
    "fif": rb"\x00\x00\x00\x64\x00\x00\x00\x1f",
    "set": rb"MATLAB \d",
}


def detect(path: Path) -> str | None:
    """xdf, bdf, gdf, edf, bci2000, fif, set, vhdr, vmrk or table; None for any other binary file."""
    with path.open("rb") as file:
        start = file.read(4096)
    for kind, signature in _SIGNATURES.items():
        if re.match(signature, start, re.DOTALL):
            return kind
    text = start.decode(encoding_of(start), errors="replace")
    if found := re.match(r"\s*Brain ?Vision .*(Header|Marker) File", text):
        return "vhdr" if found[1] == "Header" else "vmrk"
    return None if re.search(r"[\x00-\x08\x0e-\x19]", text) else "table"
