"""From timestamps to sample indices."""

import numpy as np

from bbci_online.dsp.ring_buffer import RingBuffer

# Above the bursts in which wireless amplifiers stamp their samples.
GAP_S = 0.25
_FIT_S = 2.0


class Timeline:
    """Keeps a stream's recent timestamps, finds its gaps and places times on its samples."""

    def __init__(self, sfreq: float, capacity: int) -> None:
        self._sfreq = sfreq
        self.stamps = RingBuffer(capacity, 1)
        self._stretch_starts = [0]
        self._newest = np.nan

    def append(self, stamps: np.ndarray) -> list[int]:
        """Returns the index of each sample that follows a gap."""
        jumps = np.diff(stamps, prepend=self._newest) - 1 / self._sfreq
        # Jitter steps back a little; only a restarted clock steps back by seconds.
        gaps = (self.stamps.count + np.flatnonzero((jumps > GAP_S) | (jumps < -5))).tolist()
        self._stretch_starts += gaps
        self.stamps.append(stamps[:, None])
        self._newest = stamps[-1]
        return gaps

    def has_reached(self, time: float) -> bool:
        return bool(time <= self._newest)

    def stamp_of(self, index: int) -> float:
        return float(self.stamps.read(index, index + 1)[0, 0])

    def place(self, time: float) -> int:
        """The sample nearest to `time`, by a line through the stamps around it.

        The line evens out jitter; fitting it locally and within one gap-free stretch follows a wrong nominal rate.
        """
        reach = round(_FIT_S * self._sfreq)
        behind = max(0, round((self._newest - time) * self._sfreq))
        recent = self.stamps.newest(2 * (behind + reach))[:, 0]
        base = self.stamps.count - len(recent)
        near = base + int(np.argmin(np.abs(recent - time)))
        start = max(base, near - reach, *(edge for edge in self._stretch_starts if edge <= near))
        stop = min(self.stamps.count, near + reach, *(edge for edge in self._stretch_starts if edge > near))
        if stop - start < 2:
            return near
        slope, intercept = np.polyfit(np.arange(stop - start), recent[start - base : stop - base] - time, 1)
        return int(np.clip(start + round(-intercept / slope), start, stop - 1)) if slope > 1e-9 else near
