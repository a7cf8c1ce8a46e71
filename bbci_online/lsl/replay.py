"""A recording as a pair of LSL streams."""

import logging
import math
import threading
from collections import deque
from collections.abc import Iterator

import numpy as np

from bbci_online.eeg.markers import BOOKKEEPING
from bbci_online.eeg.recording import Recording
from bbci_online.eeg.stream import StreamDescription
from bbci_online.errors import BbciError
from bbci_online.lsl.outlets import EegOutlet, TextOutlet, local_clock

_CHUNK_S = 0.02
_MARKER_LISTENER_S = 1.5


def _chunks(recording: Recording, size: int) -> Iterator[tuple[int, np.ndarray]]:
    """Read about a second at a time, which is too little to delay the stream."""
    stride = size * math.ceil(recording.sfreq / size)
    for start in range(0, len(recording.samples), stride):
        piece = recording.samples[start : start + stride]
        yield from ((start + at, piece[at : at + size]) for at in range(0, len(piece), size))


class Replay:
    """Stamps follow the recording's own clock at any speed, so markers keep their samples."""

    def __init__(self, recording: Recording, name: str, speed: float = 1.0) -> None:
        if not 0 < speed < math.inf:
            raise BbciError(f"The speed must be above 0, not {speed:g}. 1 is real time.")
        self._recording, self._speed = recording, speed
        kept = (marker for marker in recording.markers if not marker.label.startswith(BOOKKEEPING))
        self._markers = sorted(kept, key=lambda marker: marker.sample)
        labels = tuple(sorted({marker.label for marker in self._markers}))
        self._marker_outlet = TextOutlet(f"{name}-markers", name)
        self._eeg_outlet = EegOutlet(StreamDescription(name, recording.sfreq, recording.channels, "replay", labels))

    def play(self, stop: threading.Event, loop: bool = False, wait: bool = False) -> None:
        """Blocks until the end or `stop`, and then closes the streams."""
        try:
            while wait and not stop.is_set() and not self._eeg_outlet.wait_for_listener(0.2):
                pass
            if wait and self._markers:
                self._marker_outlet.wait_for_listener(_MARKER_LISTENER_S)
            start, sent = local_clock(), 0
            while not stop.is_set() and (loop or not sent):
                if sent == len(self._recording.samples):
                    logging.getLogger(__name__).warning(
                        "The replay starts again. Hits on trials that trained the model prove nothing."
                    )
                self._play_once(stop, start, sent)
                sent += len(self._recording.samples)
        finally:
            self._eeg_outlet.close()
            self._marker_outlet.close()

    def _play_once(self, stop: threading.Event, start: float, sent: int) -> None:
        sfreq = self._recording.sfreq
        size = max(1, round(_CHUNK_S * sfreq * min(max(1, self._speed / 4), 50)))
        markers = deque(self._markers)
        for first, chunk in _chunks(self._recording, size):
            offsets = (sent + first + np.arange(len(chunk))) / sfreq
            # Each deadline counts from the start, so that delays do not add up.
            if stop.wait(max(0.0, start + offsets[-1] / self._speed - local_clock())):
                return
            while markers and markers[0].sample < first + size:
                marker = markers.popleft()
                self._marker_outlet.push(marker.label, start + (sent + marker.sample) / sfreq)
            self._eeg_outlet.push(chunk, start + offsets)
