"""Channel names and types, however an amplifier or a file spells them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from bbci_online.errors import BbciError, listing

_OLD_NAMES = {"t3": "t7", "t4": "t8", "t5": "p7", "t6": "p8"}
_TYPE_BY_LABEL = {
    "eog": re.compile(r"eog"),
    "emg": re.compile(r"emg"),
    "ecg": re.compile(r"e[ck]g"),
    "trigger": re.compile(r"trig|marker|^status$|^sti\b|^stim|^event"),
    "misc": re.compile(r"^(aux|acc|gyr|resp|gsr|temp|batt|interpolat|valid|time|packet)|counter|index|\baux\b"),
}
_DECLARED_TYPES = {
    "": "eeg",
    "exg": "eeg",
    "signal": "eeg",
    "data": "eeg",
    "stim": "trigger",
    "trig": "trigger",
    "markers": "trigger",
}
_MICROVOLTS_IN = {"v": 1e6, "volt": 1e6, "mv": 1e3, "millivolt": 1e3, "nv": 1e-3, "nanovolt": 1e-3}
VOLTAGE_TYPES = ("eeg", "eog", "emg", "ecg")


@dataclass(frozen=True)
class Channel:
    """`type` is eeg, eog, emg, ecg, trigger, misc or flat. Only eeg is decoded."""

    name: str
    type: str = "eeg"


@lru_cache(maxsize=4096)
def channel_key(name: str) -> str:
    """What two spellings of an electrode share: `C3..`, `EEG C3-REF` and `c3` all give `c3`."""
    key = name.strip().casefold().rstrip(".")
    key = re.sub(r"^eeg[ _:.-]+", "", key)
    key = re.sub(r"[ _:-]+(ref|le|ar|avg?|car|a1|a2|m1|m2)$", "", key)
    return _OLD_NAMES.get(key, key)


def channel_type(name: str, declared: str = "") -> str:
    """The label wins over the declared type, since many amplifiers declare everything as EEG."""
    for kind, pattern in _TYPE_BY_LABEL.items():
        if pattern.search(channel_key(name)):
            return kind
    kind = _DECLARED_TYPES.get(declared.casefold(), declared.casefold())
    return kind if kind in (*VOLTAGE_TYPES, "trigger") else "misc"


def microvolts_in(unit: str) -> float:
    """An unknown unit is taken as microvolts."""
    return _MICROVOLTS_IN.get(unit.casefold().removesuffix("s"), 1.0)


def complete_names(labels: Sequence[str], count: int) -> list[str]:
    """`count` distinct printable names: missing ones become Ch1, Ch2, ..., repeated ones get a number."""
    names: list[str] = []
    for index in range(count):
        label = " ".join(labels[index].split()) if index < len(labels) else ""
        name = label or f"Ch{index + 1}"
        while name in names:
            name = f"{name}-{index + 1}"
        names.append(name)
    return names


def match_channels(wanted: Sequence[str], available: Sequence[str]) -> list[int]:
    """The position in `available` of each wanted channel."""
    exact = {name: index for index, name in enumerate(available)}
    respelled = {channel_key(name): index for index, name in reversed(list(enumerate(available)))}
    found = {name: exact.get(name, respelled.get(channel_key(name))) for name in wanted}
    missing = [name for name, index in found.items() if index is None]
    if missing:
        raise BbciError(
            f"The source lacks these channels: {listing(missing)}. It has: {listing(available, limit=70)}. "
            "Correct the channel names, or train a model on this cap."
        )
    return [index for index in found.values() if index is not None]
