"""Where acquisition leaves samples and markers for the recorder, the processing loop and the scope."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from bbci_online.dsp.ring_buffer import RingBuffer
from bbci_online.dsp.steps import StepGrid
from bbci_online.dsp.timeline import Timeline
from bbci_online.eeg.markers import GAP, Marker
from bbci_online.files.recorder import Recorder

_BUFFER_S = 30
# Small streams get a longer buffer, for replays at high speed.
_BUFFER_VALUES = 4_000_000
_LONGEST_BUFFER = 200_000
_ANOTHER_CLOCK_S = 300.0
Outputs = list[list[float]]
Decode = Callable[[np.ndarray, float], Outputs]
"""Gets samples and the stamp of the newest."""


@dataclass(frozen=True)
class Piece:
    start: int
    samples: np.ndarray
    stamp: float
    """Of the newest sample."""
    arrived: float
    """When the feed last got samples, by `time.perf_counter`."""
    outputs: Outputs | None = None
    """Set if it was decoded on arrival."""


@dataclass(frozen=True)
class _Tap:
    recorder: Recorder
    start: int
    stop: float


class Feed:
    """Samples are counted from the connection's first. Thread-safe."""

    def __init__(self, sfreq: float, n_channels: int) -> None:
        capacity = max(round(_BUFFER_S * sfreq), min(_BUFFER_VALUES // n_channels, _LONGEST_BUFFER))
        self._samples = RingBuffer(capacity, n_channels, np.float32)
        self._sfreq, self._grid = sfreq, StepGrid(sfreq)
        self._timeline = Timeline(sfreq, capacity)
        self._changed = threading.Condition()
        self._unplaced: list[tuple[str, float]] = []
        self._tap: _Tap | None = None
        self._decode: Decode | None = None
        self._awaited: tuple[int, int] | None = None
        self._decoded: Piece | Exception | None = None
        self._has_two_clocks = False
        self._last_arrival = time.perf_counter()
        self.markers: list[Marker] = []
        """Only ever appended to."""
        self.error: BaseException | None = None

    @property
    def count(self) -> int:
        return self._samples.count

    @property
    def silent_s(self) -> float:
        return time.perf_counter() - self._last_arrival

    @property
    def samples_to_next_step(self) -> int:
        return self._grid.samples_to_next_step

    def push_samples(self, samples: np.ndarray, stamps: np.ndarray) -> None:
        with self._changed:
            self._last_arrival = time.perf_counter()
            self._decode_on_arrival(samples, stamps)
            self._record(self.count, samples, stamps)
            self._samples.append(samples)
            self._grid.advance(len(samples))
            for index in self._timeline.append(stamps):
                self._add(Marker(GAP, index))
            if self._unplaced:
                self._place_markers()
            self._changed.notify_all()

    def push_marker(self, label: str, stamp: float) -> None:
        with self._changed:
            if self.count and abs(stamp - (newest := self._timeline.stamp_of(self.count - 1))) > _ANOTHER_CLOCK_S:
                if not self._has_two_clocks:
                    logging.getLogger(__name__).warning(
                        "Markers and EEG are stamped on different clocks, so markers are placed as they arrive, "
                        "which is less exact."
                    )
                stamp, self._has_two_clocks = newest, True
            self._unplaced.append((label, stamp))
            self._place_markers()

    def fail(self, error: BaseException) -> None:
        with self._changed:
            self.error = error
            self._changed.notify_all()

    def read(self, start: int, n_samples: int, timeout_s: float) -> Piece | None:
        """Waits for the samples. If they have been overwritten, the piece holds the newest ones instead."""
        with self._changed:
            self._awaited = start, n_samples
            try:
                self._changed.wait_for(lambda: self.count >= start + n_samples or self.error, timeout_s)
            finally:
                decoded, self._decoded, self._awaited = self._decoded, None, None
            if isinstance(decoded, Exception):
                raise decoded
            if decoded:
                return decoded
            if self.count < start + n_samples:
                if self.error:
                    raise self.error
                return None
            if start < self._samples.oldest:
                start = self.count - n_samples
            stop = start + n_samples
            return Piece(start, self._samples.read(start, stop), self._timeline.stamp_of(stop - 1), self._last_arrival)

    def newest(self, n_samples: int, columns: slice | list[int] = slice(None)) -> np.ndarray:
        """Copies without the lock, so that a scope never holds up a step. Ask for far less than the buffer's 30 s."""
        with self._changed:
            parts = self._samples.views(max(self._samples.oldest, self.count - n_samples), self.count)
        return np.concatenate([part[:, columns] for part in parts])

    def ending_at(self, stop: int, n_samples: int) -> np.ndarray:
        with self._changed:
            return self._samples.read(max(self._samples.oldest, stop - n_samples), stop)

    def arriving_share(self) -> float:
        with self._changed:
            return self._timeline.arriving_share()

    def attach(self, recorder: Recorder | None, n_samples: float = np.inf, decode: Decode | None = None) -> int:
        """Records from the next sample on, and returns its index.

        Samples that `read` is already waiting for go to `decode` first, on the thread that brings them. That saves
        the control value the wait for the reader to wake, which takes as long as the decoding itself.
        """
        with self._changed:
            self._grid, self._decode = StepGrid(self._sfreq), decode
            self._tap = None if recorder is None else _Tap(recorder, self.count, self.count + n_samples)
            return self.count

    def detach(self) -> None:
        with self._changed:
            if self._tap and self._tap.start < self.count <= self._tap.stop:
                # Their samples never came; the last one is the nearest.
                for label, _ in self._unplaced:
                    self._tap.recorder.mark(Marker(label, self.count - 1 - self._tap.start))
                self._unplaced.clear()
            self._tap = self._decode = None

    def _decode_on_arrival(self, samples: np.ndarray, stamps: np.ndarray) -> None:
        """The reader is blocked on our lock meanwhile, so the decoder never runs on two threads at once."""
        if self._decode is None or self._awaited is None:
            return
        start, n_samples = self._awaited
        if start != self._samples.count or len(samples) < n_samples or not self._timeline.would_continue(stamps):
            return
        wanted, stamp = samples[:n_samples], stamps.item(n_samples - 1)
        try:
            self._decoded = Piece(start, wanted, stamp, self._last_arrival, self._decode(wanted, stamp))
        except Exception as error:
            # It is the reader's to raise; acquisition and recording go on.
            self._decoded = error

    def _record(self, first: int, samples: np.ndarray, stamps: np.ndarray) -> None:
        if self._tap and first < self._tap.stop:
            kept = int(min(len(samples), self._tap.stop - first))
            self._tap.recorder.append(samples[:kept], stamps[:kept])

    def _place_markers(self) -> None:
        while due := next((item for item in self._unplaced if self._timeline.has_reached(item[1])), None):
            self._unplaced.remove(due)
            self._add(Marker(due[0], self._timeline.place(due[1])))

    def _add(self, marker: Marker) -> None:
        self.markers.append(marker)
        if self._tap and self._tap.start <= marker.sample < self._tap.stop:
            self._tap.recorder.mark(replace(marker, sample=marker.sample - self._tap.start))
