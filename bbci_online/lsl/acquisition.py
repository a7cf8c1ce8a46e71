"""Receiving EEG and its markers, each on a thread that blocks for data."""

import logging
import threading
from collections.abc import Callable
from typing import Protocol

import numpy as np
import pylsl
from pylsl.util import LostError
from pylsl.util import TimeoutError as LslTimeout

from bbci_online.eeg.amplifier import AmplifierSettings
from bbci_online.errors import BbciError, listing, unknown
from bbci_online.lsl.clock import ClockSync
from bbci_online.lsl.discovery import WAIT_S, StreamWatcher, find_stream, is_signal, only_one
from bbci_online.lsl.metadata import read_description

_log = logging.getLogger(__name__)
_ANSWER_S = 5.0
# A pull returns with the first sample; this only bounds how long closing takes.
_PULL_S = 0.25
_PULLS_UNTIL_SEARCH = 3


class Sink(Protocol):
    def push_samples(self, samples: np.ndarray, stamps: np.ndarray) -> None: ...
    def push_marker(self, label: str, stamp: float) -> None: ...
    def fail(self, error: BaseException) -> None: ...


class _Inlet:
    def __init__(self, found: pylsl.StreamInfo) -> None:
        self.uid, self.host = found.uid(), found.hostname()
        # Without `recover`, liblsl throws away what is still queued when the sender closes.
        self.inlet = pylsl.StreamInlet(found, recover=True, as_numpy=True)
        self.info = self._answered(found.name(), self.inlet.info)

    @staticmethod
    def _answered(name: str, request: Callable[[float], pylsl.StreamInfo]) -> pylsl.StreamInfo:
        try:
            return request(_ANSWER_S)
        except (LslTimeout, LostError):
            raise BbciError(f"The stream '{name}' does not answer. Restart its app, and check the firewall.") from None

    def open(self, clock: ClockSync) -> None:
        clock.measure(self.inlet, self.host, _ANSWER_S)
        self._answered(self.info.name(), self.inlet.open_stream)

    def pull(self, clock: ClockSync, closing: threading.Event) -> tuple[np.ndarray, np.ndarray]:
        try:
            values, stamps = self.inlet.pull_chunk(_PULL_S, max_samples=1024, min_samples=1)
        except LostError:
            closing.wait(_PULL_S)
            return np.empty(0), np.empty(0)
        if not len(stamps):
            return values, stamps
        clock.measure(self.inlet, self.host)
        return values, clock.to_local(stamps, self.host)


def _marker_text(value: object) -> str:
    if not isinstance(value, bytes):
        return f"{value:.15g}"
    try:
        return value.decode()
    except UnicodeDecodeError:
        return value.decode("latin-1")


class Acquisition:
    """Finds and describes a stream; `start` then delivers it in microvolts, stamped on the local clock."""

    def __init__(self, name: str, amplifier: AmplifierSettings, wait_s: float = WAIT_S) -> None:
        found, visible = find_stream(name, wait_s)
        if not is_signal(found):
            signals = listing(info.name() for info in visible if is_signal(info))
            raise BbciError(f"'{name}' carries markers, not EEG. Choose a stream with a regular rate: {signals}.")
        self._amplifier = amplifier
        self._eeg = _Inlet(found)
        self.description, self._scales = read_description(self._eeg.info, amplifier)
        self.marker_name = amplifier.markers or f"{name}-markers"
        markers = only_one(self.marker_name, visible)
        if markers is None and self.description.origin == "replay":
            markers = find_stream(self.marker_name)[0]
        if markers is None and amplifier.markers:
            raise unknown("marker stream", amplifier.markers, [info.name() for info in visible if not is_signal(info)])
        self._markers = None if markers is None else _Inlet(markers)
        self._clock = ClockSync()
        self._closing = threading.Event()
        self._threads: list[threading.Thread] = []
        self.is_gone = False
        """Whether the stream is silent and no longer to be found."""

    @property
    def has_markers(self) -> bool:
        return self._markers is not None

    def rename_channels(self, names: tuple[str, ...]) -> None:
        amplifier = self._amplifier.model_copy(update={"channels": names})
        self.description, self._scales = read_description(self._eeg.info, amplifier)
        self._amplifier = amplifier

    def start(self, sink: Sink) -> None:
        # Markers first: a waiting replay starts as soon as its EEG has a listener.
        for inlet in (self._markers, self._eeg):
            if inlet:
                inlet.open(self._clock)
        for name, work in (("bbci-acquisition", self._receive_eeg), ("bbci-markers", self._receive_markers)):
            self._threads.append(threading.Thread(target=self._guarded, args=(work, sink), name=name, daemon=True))
            self._threads[-1].start()

    def close(self) -> None:
        self._closing.set()
        for thread in self._threads:
            thread.join()
        for inlet in (self._markers, self._eeg):
            if inlet:
                inlet.inlet.close_stream()

    @staticmethod
    def _guarded(work: Callable[[Sink], None], sink: Sink) -> None:
        try:
            work(sink)
        except Exception as error:
            sink.fail(error)

    def _receive_eeg(self, sink: Sink) -> None:
        empty_pulls, watcher = 0, None
        while not self._closing.is_set():
            values, stamps = self._eeg.pull(self._clock, self._closing)
            if len(stamps):
                if watcher:
                    self._check_returned_sender(pylsl.resolve_streams(0.7), reopen=False)
                empty_pulls, watcher, self.is_gone = 0, None, False
                sink.push_samples((values * self._scales).astype(np.float32), stamps)
            elif (empty_pulls := empty_pulls + 1) >= _PULLS_UNTIL_SEARCH:
                watcher = watcher or StreamWatcher()
                visible = self._check_returned_sender(watcher.infos(), reopen=True)
                self.is_gone = not visible and empty_pulls * _PULL_S > 2

    def _check_returned_sender(self, visible: list[pylsl.StreamInfo], reopen: bool) -> bool:
        """liblsl reconnects to a restarted sender unasked, though its labels or rate may have changed."""
        name = self.description.name
        named = [info for info in visible if info.name() == name]
        if named and all(info.uid() != self._eeg.uid for info in named):
            successor = _Inlet(only_one(name, named))
            description, self._scales = read_description(successor.info, self._amplifier)
            if (description.channels, description.sfreq) != (self.description.channels, self.description.sfreq):
                raise BbciError(
                    f"'{name}' came back with other channels or another rate. What was recorded before is saved. "
                    "Restore the amplifier's settings, or connect anew."
                )
            recovers_alone = successor.info.source_id() == self._eeg.info.source_id() != ""
            if reopen and not recovers_alone:
                successor.open(self._clock)
                self._eeg = successor
            self._eeg.uid = successor.uid
            _log.warning("The stream '%s' was restarted.", name)
        return bool(named)

    def _receive_markers(self, sink: Sink) -> None:
        watcher = StreamWatcher()
        while not self._closing.is_set():
            named = [info for info in watcher.infos() if info.name() == self.marker_name]
            if len(named) == 1 and (self._markers is None or named[0].uid() != self._markers.uid):
                successor = _Inlet(named[0])
                successor.open(self._clock)
                self._markers = successor
            if self._markers is None:
                self._closing.wait(_PULL_S)
                continue
            for values, stamp in zip(*self._markers.pull(self._clock, self._closing), strict=True):
                sink.push_marker(" ".join(_marker_text(value) for value in values), float(stamp))
