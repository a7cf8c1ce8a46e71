"""Markers, the labels that our tasks give them, and how markers name classes."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from bbci_online.errors import BbciError, listing

TARGET, PRESS = "target/", "press/"
REST, HIT, MISS, TIMEOUT, VOID = "rest", "hit", "miss", "timeout", "void"

# These describe one particular live run, so a replay leaves them out.
BOOKKEEPING = "bbci/"
GAP = BOOKKEEPING + "gap"
ADAPT = BOOKKEEPING + "adapt"
MODEL = BOOKKEEPING + "model="

_STANDARD_CLASSES = (
    {"left": "left", "right": "right", "foot": "foot"},
    {"left": PRESS + "left", "right": PRESS + "right"},
    {"left": "769", "right": "770", "foot": "771", "tongue": "772"},
)


@dataclass(frozen=True)
class Marker:
    label: str
    sample: int
    length: int = 1


def marker_key(label: str) -> str:
    """What two spellings of a marker share: `2`, `2.000` and `Stimulus/S  2` all give `2`."""
    key = re.sub(rf"^(comment/)?(stimulus/|response/|{TARGET})?", "", label.strip().casefold())
    number = re.fullmatch(r"(?:s|(r))?\s*0*(\d+)(?:[.,]0*)?", key)
    return (number[1] or "") + number[2] if number else key


def marker_text(values: Iterable[object]) -> str:
    """The label for a sample of a marker stream."""

    def text(value: object) -> str:
        if not isinstance(value, bytes):
            return value if isinstance(value, str) else f"{value:.15g}"
        try:
            return value.decode()
        except UnicodeDecodeError:
            return value.decode("latin-1")

    return " ".join(map(text, values))


def class_lookup(classes: Mapping[str, str]) -> dict[str, str]:
    """Class by marker key. A class answers to its marker, and to its own name, which our recordings use."""
    return {marker_key(name): name for name in classes} | {marker_key(code): name for name, code in classes.items()}


def parse_classes(text: str) -> dict[str, str]:
    """`left=T1,right=T2` as a dictionary; a bare `left` stands for `left=left`."""
    classes: dict[str, str] = {}
    for item in text.split(","):
        name, equals, code = (part.strip() for part in item.partition("="))
        if not name or (equals and not code) or name in classes:
            raise BbciError(f"Cannot read the classes '{text}'. Name each once, as in left=T1,right=T2.")
        classes[name] = code or name
    return classes


def standard_classes(labels: Iterable[str], own_cues: Iterable[str] = ()) -> dict[str, str]:
    """The classes of our own recordings, or of standard GDF codes."""
    present = sorted(set(labels))
    keys = {marker_key(label) for label in present}
    for convention in _STANDARD_CLASSES:
        found = {name: code for name, code in convention.items() if code in keys}
        if convention is _STANDARD_CLASSES[0]:
            found |= {name: name for name in own_cues if marker_key(name) not in found}
        if len(found) >= 2:
            return found
    raise BbciError(
        f"Cannot tell which markers are the classes. The markers are: {listing(present)}. "
        "Name the classes, as in --classes left=T1,right=T2."
    )
