"""From timestamps to sample indices."""

import operator
from itertools import pairwise

import numpy as np
from scipy import ndimage

from bbci_online.dsp.ring_buffer import RingBuffer

# Above the bursts in which wireless amplifiers stamp their samples.
GAP_S = 0.25
_FIT_S = 2.0
_CATCH_UP_S, _RATE_S = 5.0, 3.0


def _nearest_on_line(stamps: np.ndarray, time: float, near: int) -> int:
    """The index for `time` on a line through gap-free stamps, which evens out their jitter."""
    if len(stamps) < 2:
        return near
    slope, intercept = np.polyfit(np.arange(len(stamps)), stamps - stamps[0], 1)
    return round(np.clip((time - stamps[0] - intercept) / slope, 0, len(stamps) - 1)) if slope > 1e-9 else near


def place_all(stamps: np.ndarray, sfreq: float, times: np.ndarray) -> tuple[list[int], list[int]]:
    """For a whole recording: the first sample after each gap, and the sample for each of `times`.

    A sender that stalls and then catches up has lost nothing, so its jump is no gap.
    """
    lateness, reach = stamps - np.arange(len(stamps)) / sfreq, max(1, round(_FIT_S * sfreq))
    size = min(len(stamps), max(1, round(_CATCH_UP_S * sfreq)))
    soon = ndimage.minimum_filter1d(lateness, size, origin=-(size // 2), mode="nearest")
    gaps = (1 + np.flatnonzero((np.diff(lateness) > GAP_S) & (soon[1:] - lateness[:-1] > GAP_S))).tolist()
    stretches, rising, places = list(pairwise([0, *gaps, len(stamps)])), np.maximum.accumulate(stamps), []
    for time in times:
        near = min(int(np.searchsorted(rising, time)), len(stamps) - 1)
        near -= bool(near and time - rising[near - 1] < rising[near] - time)
        first, last = stretches[np.searchsorted(gaps, near, side="right")]
        start, stop = max(first, near - reach), min(last, near + reach)
        places.append(start + _nearest_on_line(stamps[start:stop], time, near - start))
    return gaps, places


class Timeline:
    """Keeps a stream's recent timestamps, finds its gaps and places times on its samples."""

    def __init__(self, sfreq: float, capacity: int) -> None:
        self._sfreq = sfreq
        self.stamps = RingBuffer(capacity, 1)
        self._stretch_starts = [0]
        self._newest = np.nan

    def append(self, stamps: np.ndarray) -> list[int]:
        """Returns the index of each sample that follows a gap."""
        # A step's few stamps are quicker to go through as plain numbers.
        times, longest = stamps.tolist(), GAP_S + 1 / self._sfreq
        jumps = map(operator.sub, times, [self._newest, *times])
        # Jitter steps back a little; only a restarted clock steps back by seconds.
        gaps = [index for index, jump in enumerate(jumps, self.stamps.count) if jump > longest or jump < -5]
        self._stretch_starts += gaps
        self.stamps.append(stamps[:, None])
        self._newest = times[-1]
        return gaps

    def would_continue(self, stamps: np.ndarray) -> bool:
        """A quick look ahead: True only if `append` would find no gap in these."""
        times = stamps.tolist()
        return bool(max(self._newest, *times) - min(self._newest, *times) <= GAP_S)

    def arriving_share(self) -> float:
        """The recent rate as a share of the declared one, or 1 at first. A single gap does not count."""
        steps = np.diff(self.stamps.newest(round(_RATE_S * self._sfreq))[:, 0])
        if len(steps) < self._sfreq or (span := steps.sum() - steps.max() * (steps.max() > GAP_S)) <= 0:
            return 1.0
        return len(steps) / span / self._sfreq

    def has_reached(self, time: float) -> bool:
        return bool(time <= self._newest)

    def stamp_of(self, index: int) -> float:
        return float(self.stamps.row(index)[0])

    def place(self, time: float) -> int:
        """The sample nearest to `time`, by a line through the stamps around it.

        Fitting the line locally and within one gap-free stretch follows a wrong nominal rate.
        """
        reach = round(_FIT_S * self._sfreq)
        behind = int(np.clip((self._newest - time) * self._sfreq, 0, self.stamps.count))
        recent = self.stamps.newest(2 * (behind + reach))[:, 0]
        base = self.stamps.count - len(recent)
        near = base + int(np.argmin(np.abs(recent - time)))
        start = max(base, near - reach, *(edge for edge in self._stretch_starts if edge <= near))
        stop = min(self.stamps.count, near + reach, *(edge for edge in self._stretch_starts if edge > near))
        return start + _nearest_on_line(recent[start - base : stop - base], time, near - start)
