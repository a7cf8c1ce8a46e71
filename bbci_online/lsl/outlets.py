"""The streams that we publish."""

import time
from collections.abc import Sequence
from typing import Any

import numpy as np
import pylsl

from bbci_online.dsp.steps import STEPS_PER_SECOND
from bbci_online.eeg.stream import StreamDescription
from bbci_online.errors import BbciError
from bbci_online.lsl.metadata import write_description

CONTROL_STREAM = "bbci-control"
MARKER_STREAM = "bbci-markers"
TEXT_STREAM = "bbci-text"
_LINGER_S = 0.5

local_clock = pylsl.local_clock


class Outlet:
    def __init__(self, info: pylsl.StreamInfo) -> None:
        self._outlet: Any = pylsl.StreamOutlet(info)

    def wait_for_listener(self, timeout_s: float) -> bool:
        return bool(self._outlet.wait_for_consumers(timeout_s))

    def close(self) -> None:
        # A closing outlet drops whatever it has not sent yet.
        if self._outlet and self._outlet.have_consumers():
            time.sleep(_LINGER_S)
        self._outlet = None


class EegOutlet(Outlet):
    def __init__(self, description: StreamDescription) -> None:
        if not description.name.strip():
            raise BbciError("The stream name is empty. Give one with --name.")
        super().__init__(write_description(description, source_id("eeg", description.name)))

    def push(self, samples: np.ndarray, stamps: np.ndarray) -> None:
        self._outlet.push_chunk(samples, stamps.tolist())


class TextOutlet(Outlet):
    """`owner` names the EEG stream that it belongs to."""

    def __init__(self, name: str, owner: str, kind: str = "Markers") -> None:
        super().__init__(pylsl.StreamInfo(name, kind, 1, pylsl.IRREGULAR_RATE, "string", source_id(name, owner)))

    def push(self, text: str, stamp: float) -> None:
        self._outlet.push_sample([text], stamp)


class ControlOutlet(Outlet):
    def __init__(self, names: Sequence[str], owner: str) -> None:
        self.names = list(names)
        identity = source_id(CONTROL_STREAM, owner)
        info = pylsl.StreamInfo(CONTROL_STREAM, "Control", len(names), STEPS_PER_SECOND, "double64", identity)
        info.set_channel_labels(self.names)
        super().__init__(info)

    def push(self, values: Sequence[float], stamp: float) -> None:
        self._outlet.push_sample(values, stamp)


def source_id(role: str, owner: str) -> str:
    """In hexadecimal, because liblsl puts it into a query unescaped."""
    return "bbci-" + f"{role}/{owner}".encode(errors="replace").hex()
