"""Finding streams. Names are compared here and never put into an LSL query, so any name is safe."""

import time
from dataclasses import dataclass

import pylsl

from bbci_online.errors import BbciError, listing

WAIT_S = 10.0
# Long enough for every outlet to answer, so that twins are seen.
_ROUND_S = 1.0


@dataclass(frozen=True)
class StreamSummary:
    name: str
    type: str
    n_channels: int
    sfreq: float
    host: str
    is_signal: bool


def is_signal(info: pylsl.StreamInfo) -> bool:
    return info.nominal_srate() > 0 and info.channel_format() != pylsl.cf_string


def summarise(infos: list[pylsl.StreamInfo]) -> list[StreamSummary]:
    summaries = (
        StreamSummary(
            info.name(), info.type(), info.channel_count(), info.nominal_srate(), info.hostname(), is_signal(info)
        )
        for info in infos
    )
    return sorted(summaries, key=lambda summary: summary.name)


def list_streams(wait_s: float = 1.5) -> list[StreamSummary]:
    return summarise(pylsl.resolve_streams(wait_s))


def only_one(name: str, visible: list[pylsl.StreamInfo]) -> pylsl.StreamInfo | None:
    found = [info for info in visible if info.name() == name]
    if len(found) > 1:
        hosts = listing(info.hostname() for info in found)
        raise BbciError(f"{len(found)} streams are named '{name}' (on {hosts}). Stop or rename all but one.")
    return found[0] if found else None


def find_stream(name: str, wait_s: float = WAIT_S) -> tuple[pylsl.StreamInfo, list[pylsl.StreamInfo]]:
    """The stream of that name, and all that were visible beside it."""
    deadline = time.monotonic() + wait_s
    while (found := only_one(name, visible := pylsl.resolve_streams(_ROUND_S))) is None:
        if time.monotonic() > deadline:
            raise BbciError(
                f"No LSL stream is named '{name}'. Visible: {listing(sorted(info.name() for info in visible))}. Check "
                "that the amplifier's LSL app is streaming, on this network, and that no firewall is in the way."
            )
    return found, visible


class StreamWatcher:
    """Keeps looking in the background, so that asking takes no time."""

    def __init__(self) -> None:
        self._resolver = pylsl.ContinuousResolver(forget_after=3.0)

    def infos(self) -> list[pylsl.StreamInfo]:
        return list(self._resolver.results())

    def summaries(self) -> list[StreamSummary]:
        return summarise(self.infos())


def library_version() -> str:
    return "{}.{}".format(*divmod(pylsl.library_version(), 100))
