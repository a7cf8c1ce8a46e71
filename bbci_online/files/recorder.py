"""Appends a run to disk as it happens, on its own thread."""

import os
import threading
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import datetime
from io import FileIO
from pathlib import Path
from queue import Empty, SimpleQueue

import numpy as np

from bbci_online.eeg.channels import Channel
from bbci_online.eeg.markers import Marker
from bbci_online.errors import BbciError
from bbci_online.files import bids, brainvision
from bbci_online.files.bids import RunFiles
from bbci_online.files.tables import csv_row
from bbci_online.files.text import write_whole

STAMP_TYPE = "<f8"
_GATHER_S = 0.1
_SYNC_S = 1.0


class Recorder:
    """The files are valid at every moment, so a crash costs only what was still queued: a tenth of a second.

    Its methods only queue, and may be called from any thread.
    """

    def __init__(
        self, files: RunFiles, channels: Sequence[Channel], sfreq: float, started: datetime, mains_hz: float | None
    ) -> None:
        self.files = files
        self.n_samples = 0
        self.error: BbciError | None = None
        self._sfreq = sfreq
        self._markers: list[Marker] = []
        self._marking = threading.Lock()
        self._queue: SimpleQueue[tuple[Path, bytes]] = SimpleQueue()
        self._closing = threading.Event()
        self._eeg, self._vmrk, self._events = files.raw("eeg.eeg"), files.raw("eeg.vmrk"), files.raw("events.tsv")
        self._stamps, self._trace = files.side("timestamps.f64"), files.side("control.csv")
        self._sidecar = bids.eeg_sidecar(files.task, channels, sfreq, mains_hz)
        self._open: dict[Path, FileIO] = {}
        self._text: str | None = None
        self._saved_text: str | None = None
        for path, text in (
            (files.header, brainvision.header(f"{files.stem}_eeg", channels, sfreq)),
            (files.raw("channels.tsv"), bids.channels_table(channels)),
            (self._vmrk, brainvision.marker_header(f"{files.stem}_eeg", started)),
            (self._events, bids.EVENTS_HEADER),
            (self._eeg, ""),
        ):
            self._write(path, text.encode())
        bids.write_json(files.raw("eeg.json"), self._sidecar)
        self._thread = threading.Thread(target=self._work, name="bbci-recorder", daemon=True)
        self._thread.start()

    def append(self, samples: np.ndarray, stamps: np.ndarray) -> None:
        self.n_samples += len(samples)
        self._queue.put((self._eeg, samples.astype(brainvision.SAMPLE_TYPE, copy=False).tobytes()))
        self._queue.put((self._stamps, stamps.astype(STAMP_TYPE, copy=False).tobytes()))

    def mark(self, marker: Marker) -> None:
        with self._marking:
            self._markers.append(marker)
            self._queue.put((self._vmrk, brainvision.marker_line(len(self._markers) + 1, marker).encode()))
            self._queue.put((self._events, bids.event_row(marker, self._sfreq).encode()))

    def begin_trace(self, columns: Sequence[str]) -> None:
        self._queue.put((self._trace, csv_row(columns).encode()))

    def trace(self, values: Iterable[float]) -> None:
        self._queue.put((self._trace, csv_row(values).encode()))

    def keep_text(self, text: str) -> None:
        self._text = text

    def note_model(self, line: str) -> None:
        self._queue.put((self.files.side("models.jsonl"), f"{line}\n".encode()))

    def close(self) -> None:
        """Raises if anything could not be written."""
        self._closing.set()
        self._thread.join()
        if self.error:
            raise self.error
        bids.write_json(self.files.raw("eeg.json"), self._sidecar | {"RecordingDuration": self.n_samples / self._sfreq})
        bids.write_events(self._events, self._markers, self._sfreq)

    def _write(self, path: Path, content: bytes) -> None:
        if path not in self._open:
            self._open[path] = FileIO(path, "x")
        file, rest = self._open[path], memoryview(content)
        try:
            while rest:
                rest = rest[file.write(rest) :]
        except OSError:
            # On a full disk, half a sample or half a line would stop other programs from opening the file.
            with suppress(OSError):
                file.truncate(file.tell() - len(content) + len(rest))
            raise

    def _drain(self) -> None:
        pending: dict[Path, list[bytes]] = {}
        with suppress(Empty):
            while True:
                path, content = self._queue.get_nowait()
                pending.setdefault(path, []).append(content)
        for path, parts in pending.items():
            self._write(path, b"".join(parts))
        if (text := self._text) is not None and text != self._saved_text:
            write_whole(self.files.side("text.txt"), [text])
            self._saved_text = text

    def _work(self) -> None:
        synced, closing = time.monotonic(), False
        try:
            while not closing:
                closing = self._closing.wait(_GATHER_S)
                self._drain()
                if closing or time.monotonic() - synced > _SYNC_S:
                    for file in self._open.values():
                        os.fsync(file.fileno())
                    synced = time.monotonic()
        except OSError as error:
            self.error = BbciError(
                f"Recording stopped: {error.strerror}. What was written so far is in '{self.files.header}'. "
                "Free disk space or choose another folder, then start a new run."
            )
        finally:
            for file in self._open.values():
                file.close()
