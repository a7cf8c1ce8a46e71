"""Knowing a trial again. One that a looped replay brought twice would be tested on itself."""

import numpy as np

REPEAT = "a repeat of an earlier trial"
# A task echoes a replayed cue at its next step, so two copies of a trial lie a little apart.
_REACH_S = 0.12
_PROBE_SAMPLES, _PROBE_CHANNELS = 12, 4


class RepeatFinder:
    def __init__(self) -> None:
        self._seen: set[bytes] = set()

    def is_repeat(self, samples: np.ndarray, middle: int, sfreq: float) -> bool:
        """By the samples around the row `middle` of (samples, channels)."""
        reach = round(_REACH_S * sfreq)
        rows = samples[middle - reach : middle + reach + _PROBE_SAMPLES, :_PROBE_CHANNELS].astype(np.float32)
        probes = [rows[start : start + _PROBE_SAMPLES].tobytes() for start in range(2 * reach + 1)]
        # A flat or periodic signal repeats within the trial itself.
        found = probes[reach] in self._seen and len(set(probes)) == len(probes)
        self._seen.update(probes)
        return found
