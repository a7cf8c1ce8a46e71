"""Bringing the timestamps of several streams onto this machine's LSL clock."""

import logging
import time
from contextlib import suppress

import numpy as np
import pylsl
from pylsl.util import LostError
from pylsl.util import TimeoutError as LslTimeout

_log = logging.getLogger(__name__)
# LSL's clock counts from boot, so a stamp beyond this is Unix time.
_UNIX_TIMES = 1e9
_REFRESH_S = 2.0


class ClockSync:
    """One offset per host, so that EEG and markers from one machine cannot be moved against each other."""

    def __init__(self) -> None:
        self._offsets: dict[str, float] = {}
        self._measured: dict[str, float] = {}
        self._unix_offset: float | None = None

    def measure(self, inlet: pylsl.StreamInlet, host: str, timeout_s: float = 0.0) -> None:
        if time.monotonic() - self._measured.get(host, -np.inf) > _REFRESH_S:
            with suppress(LslTimeout, LostError):
                self._offsets[host] = inlet.time_correction(timeout_s)
                self._measured[host] = time.monotonic()

    def to_local(self, stamps: np.ndarray, host: str) -> np.ndarray:
        if stamps[-1] < _UNIX_TIMES:
            return stamps + self._offsets.get(host, 0.0)
        if self._unix_offset is None:
            in_step_with_ours = abs(stamps[-1] - time.time()) < 5
            self._unix_offset = pylsl.local_clock() - (time.time() if in_step_with_ours else stamps[-1])
            _log.warning(
                "A stream is stamped in Unix time. It was moved onto the LSL clock; markers may be less exact."
            )
        return stamps + self._unix_offset
