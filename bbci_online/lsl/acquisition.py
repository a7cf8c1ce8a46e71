"""Receiving EEG and its markers, each on a thread that blocks for data."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Protocol

import numpy as np
import pylsl
from pylsl.util import LostError
from pylsl.util import TimeoutError as LslTimeout

from bbci_online.eeg.amplifier import AmplifierSettings, DeclaredStream, matches
from bbci_online.eeg.limits import require_plausible_signal
from bbci_online.eeg.markers import marker_text
from bbci_online.errors import BbciError, listing, unknown
from bbci_online.lsl.clock import ClockSync
from bbci_online.lsl.discovery import WAIT_S, StreamWatcher, find_stream, is_signal, only_one
from bbci_online.lsl.metadata import declared, read_description
from bbci_online.lsl.units import Scaler

_log = logging.getLogger(__name__)
_ANSWER_S = 5.0
# A pull returns as soon as a step is complete; this only bounds how long a silence goes unnoticed.
_PULL_S = 0.2
_PULLS_UNTIL_SEARCH = 3
_LOOK_S, _LOOK_PAUSE_S = 0.9, 2.0
_LARGEST_PULL = 16_384


class Sink(Protocol):
    @property
    def samples_to_next_step(self) -> int: ...
    def push_samples(self, samples: np.ndarray, stamps: np.ndarray) -> None: ...
    def push_marker(self, label: str, stamp: float) -> None: ...
    def fail(self, error: BaseException) -> None: ...


class _Inlet:
    def __init__(self, found: pylsl.StreamInfo) -> None:
        self.uid, self.host = found.uid(), found.hostname()
        # Without `recover`, liblsl throws away what is still queued when the sender closes.
        self.inlet = pylsl.StreamInlet(found, recover=True, as_numpy=True)
        self.info = self._answered(found.name(), self.inlet.info)
        self._is_flowing = False

    @staticmethod
    def _answered(name: str, request: Callable[[float], pylsl.StreamInfo]) -> pylsl.StreamInfo:
        try:
            return request(_ANSWER_S)
        except (LslTimeout, LostError):
            raise BbciError(f"The stream '{name}' does not answer. Restart its app, and check the firewall.") from None

    def open(self, clock: ClockSync) -> None:
        clock.measure(self.inlet, self.host, _ANSWER_S)
        self._answered(self.info.name(), self.inlet.open_stream)

    def pull(self, clock: ClockSync, closing: threading.Event, wanted: int) -> tuple[np.ndarray, np.ndarray]:
        """Blocks until there are `wanted` samples, and takes a backlog in one go."""
        # The clock is measured ahead of the samples, so as not to delay them; but a silent inlet's offset may be stale.
        was_flowing, self._is_flowing = self._is_flowing, False
        if was_flowing:
            clock.measure(self.inlet, self.host)
        try:
            values, stamps = self.inlet.pull_chunk(
                _PULL_S, max(wanted, min(self.inlet.samples_available(), _LARGEST_PULL))
            )
        except LostError:
            closing.wait(_PULL_S)
            return np.empty(0), np.empty(0)
        if not len(stamps):
            return values, stamps
        self._is_flowing = True
        if not was_flowing:
            clock.measure(self.inlet, self.host)
        return values, clock.to_local(stamps, self.host)


class Acquisition:
    """Finds and describes a stream; `start` then delivers it in microvolts, stamped on the local clock.

    With no `amplifier`, `recognise` gives a config for what the stream declares.
    """

    def __init__(
        self,
        name: str,
        amplifier: AmplifierSettings | None,
        recognise: Callable[[DeclaredStream], AmplifierSettings],
        wait_s: float = WAIT_S,
    ) -> None:
        found, visible = find_stream(name, wait_s)
        if not is_signal(found):
            signals = listing(info.name() for info in visible if is_signal(info))
            raise BbciError(f"'{name}' carries markers, not EEG. Choose a stream with a regular rate: {signals}.")
        require_plausible_signal(found.channel_count(), found.nominal_srate(), name)
        self._eeg = _Inlet(found)
        given = amplifier.model_dump(exclude_defaults=True) if amplifier else {}
        self.amplifier = recognise(declared(self._eeg.info)).model_copy(update=given)
        self._unit_is_given = "unit" in given
        self._describe(self.amplifier)
        markers = self._marker_stream(visible)
        if markers is None and self.description.origin != "amplifier":
            markers = find_stream(f"{name}-markers")[0]
        if markers is None and "markers" in given and "*" not in given["markers"]:
            raise unknown("marker stream", given["markers"], [info.name() for info in visible if not is_signal(info)])
        self._markers = None if markers is None else _Inlet(markers)
        self._clock = ClockSync()
        self._closing = threading.Event()
        self._threads: list[threading.Thread] = []
        self.is_gone = False
        """Whether the stream is silent and no longer to be found."""

    @property
    def marker_name(self) -> str | None:
        return self._markers.info.name() if self._markers else None

    def _marker_stream(self, visible: list[pylsl.StreamInfo]) -> pylsl.StreamInfo | None:
        """By its exact name; or by the config's pattern, if that fits a single stream on the amplifier's computer."""
        pattern, others = self.amplifier.markers, [info for info in visible if info.name() != self.description.name]
        fitting = [
            info for info in others if pattern and matches(info.name(), [pattern]) and info.hostname() == self._eeg.host
        ]
        if len(fitting) == 1:
            return fitting[0]
        return only_one(pattern or "", others) or only_one(f"{self.description.name}-markers", others)

    def _describe(self, amplifier: AmplifierSettings) -> None:
        self.description, scales = read_description(self._eeg.info, amplifier)
        self._scaler = Scaler(self.description, scales, self._unit_is_given or self.description.origin != "amplifier")
        self.amplifier = amplifier

    def rename_channels(self, names: tuple[str, ...]) -> None:
        self._describe(self.amplifier.model_copy(update={"channels": names}))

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
            values, stamps = self._eeg.pull(self._clock, self._closing, sink.samples_to_next_step)
            if len(stamps):
                if watcher:
                    self._check_returned_sender(pylsl.resolve_streams(0.7), reopen=False)
                empty_pulls, watcher, self.is_gone = 0, None, False
                samples, stamps = self._scaler.convert(values, stamps)
                if len(stamps):
                    sink.push_samples(samples, stamps)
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
            if not self._is_unchanged(successor.info):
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

    def _is_unchanged(self, info: pylsl.StreamInfo) -> bool:
        before, now = declared(self._eeg.info), declared(info)
        return before == now and info.nominal_srate() == self.description.sfreq

    def _adopt_markers(self, visible: list[pylsl.StreamInfo]) -> None:
        """For one that starts late or anew. Once there has been one, only one of its name may replace it."""
        sought = self.marker_name or self.amplifier.markers or f"{self.description.name}-markers"
        named = [info for info in visible if info.name() == sought]
        if len(named) != 1 or (self._markers and named[0].uid() == self._markers.uid):
            return
        if not (self._markers and named[0].source_id() == self._markers.info.source_id() != ""):
            successor = _Inlet(named[0])
            successor.open(self._clock)
            self._markers = successor

    def _receive_markers(self, sink: Sink) -> None:
        watcher, looked = None, time.monotonic()
        while not self._closing.is_set():
            # A watcher takes several of the 32 ports on which streams can be found, so it lives only now and then.
            if watcher is None and time.monotonic() - looked > _LOOK_PAUSE_S:
                watcher, looked = StreamWatcher(), time.monotonic()
            elif watcher and time.monotonic() - looked > _LOOK_S:
                self._adopt_markers(watcher.infos())
                watcher, looked = None, time.monotonic()
            if self._markers is None:
                self._closing.wait(_PULL_S)
                continue
            for values, stamp in zip(*self._markers.pull(self._clock, self._closing, 1), strict=True):
                sink.push_marker(marker_text(values), float(stamp))
