"""Text files as people and their editors save them."""

import codecs
from pathlib import Path

from bbci_online.errors import BbciError

_MARKED = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", codecs.BOM_UTF16_LE: "utf-16",
           codecs.BOM_UTF16_BE: "utf-16"}  # fmt: skip


def encoding_of(start: bytes) -> str:
    """What a file's first bytes say of its encoding."""
    for mark, encoding in _MARKED.items():
        if start.startswith(mark):
            return encoding
    if start[:64].count(0) > len(start[:64]) / 3:
        return "utf-16-le" if start[0] else "utf-16-be"
    return "utf-8-sig"


def read_text(path: Path, max_bytes: int) -> str:
    if path.stat().st_size > max_bytes:
        raise BbciError(
            f"'{path}' is larger than the limit of {max_bytes // 1024} KiB. Check that it is the right file."
        )
    content = path.read_bytes()
    try:
        return content.decode(encoding_of(content))
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise BbciError(f"'{path}', line {line}, is not UTF-8 text. Save the file as UTF-8.") from None
