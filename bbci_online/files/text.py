"""Text files as people and their editors save them."""

import codecs
import logging
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from bbci_online.errors import BbciError, require_file

_MARKED = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", codecs.BOM_UTF16_LE: "utf-16",
           codecs.BOM_UTF16_BE: "utf-16"}  # fmt: skip
MAX_LINE_CHARACTERS = 2**17


def encoding_of(start: bytes) -> str:
    """What a file's first bytes say of its encoding."""
    for mark, encoding in _MARKED.items():
        if start.startswith(mark):
            return encoding
    if start[:64].count(0) > len(start[:64]) / 3:
        return "utf-16-le" if start[0] else "utf-16-be"
    return "utf-8-sig"


def _errors(encoding: str) -> str:
    return "surrogateescape" if encoding == "utf-8-sig" else "replace"


def _mended(text: str) -> str:
    """Bytes that are not UTF-8 are taken as Windows-1252, and the rest stays."""
    return re.sub("[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def decode(content: bytes) -> tuple[str, int]:
    """The text, and the first line for which the code page had to be guessed, or 0."""
    encoding = encoding_of(content)
    try:
        return content.decode(encoding), 0
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        return _mended(content.decode(encoding, _errors(encoding))), line


def _guessed(path: Path, line: int) -> str:
    return (
        f"'{path.name}', line {line}, is not UTF-8 and was read as Windows-1252. If names look wrong, save it as UTF-8."
    )


def read_text(path: Path, max_bytes: int) -> str:
    if path.stat().st_size > max_bytes:
        raise BbciError(
            f"'{path}' is larger than the limit of {max_bytes // 1024} KiB. Check that it is the right file."
        )
    text, guessed_line = decode(path.read_bytes())
    if guessed_line:
        logging.getLogger(__name__).warning("%s", _guessed(path, guessed_line))
    return text


def read_words(path: Path) -> list[str]:
    """A personal word list, or any text of the participant's."""
    require_file(path, "word list")
    return list(
        dict.fromkeys(re.findall(r"[^\W\d_]+(?:'[^\W\d_]+)?", unicodedata.normalize("NFC", read_text(path, 2**20))))
    )


@contextmanager
def text_lines(path: Path, notes: list[str]) -> Iterator[Iterator[str]]:
    """For files too large to hold."""
    with path.open("rb") as start:
        encoding = encoding_of(start.read(64))

    def lines() -> Iterator[str]:
        guessed = False
        for number, line in enumerate(iter(lambda: file.readline(MAX_LINE_CHARACTERS), ""), 1):
            if len(line) == MAX_LINE_CHARACTERS:
                raise BbciError(
                    f"'{path}', line {number}, has over {MAX_LINE_CHARACTERS} characters. A row must be one sample."
                )
            mended = line if line.isascii() else _mended(line)
            if mended != line and not guessed:
                guessed = True
                notes.append(_guessed(path, number))
            yield mended

    with path.open(encoding=encoding, errors=_errors(encoding)) as file:
        yield lines()


def write_whole(path: Path, parts: Iterable[str]) -> None:
    """The file appears whole or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.part")
    try:
        with draft.open("w", encoding="utf-8", errors="replace", newline="") as file:
            file.writelines(parts)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
