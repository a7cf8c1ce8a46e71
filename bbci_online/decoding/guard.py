"""Notices when the channels that a model relies on carry no EEG."""

from collections.abc import Sequence

import numpy as np

from bbci_online.dsp.ring_buffer import RingBuffer
from bbci_online.dsp.steps import to_steps
from bbci_online.errors import listing

_WATCHED_STEPS = to_steps(0.4)
_LEAST_CHANGE_UV = 0.01


class ChannelGuard:
    """A channel that is flat, stuck at its rail or not a number stops changing."""

    def __init__(self, channels: Sequence[str], recovery_steps: int) -> None:
        self._channels = channels
        self._recovery_steps = recovery_steps
        self._changes = RingBuffer(_WATCHED_STEPS, len(channels))
        self._previous = np.zeros(len(channels))
        self._change = np.zeros(len(channels))
        self._steps_until_clear = 0
        self.fault: str | None = None

    def watch(self, samples: np.ndarray) -> None:
        if len(samples):
            np.maximum(self._change, np.abs(samples - self._previous).max(axis=0), out=self._change)
            self._previous = samples[-1]

    def end_step(self) -> None:
        self._changes.append(self._change[None])
        self._change[:] = 0
        change = self._changes.newest(_WATCHED_STEPS).max(axis=0)
        dead = change < _LEAST_CHANGE_UV
        if dead.any():
            self._steps_until_clear = self._recovery_steps
            names = listing([self._channels[index] for index in np.flatnonzero(dead)], limit=6)
            self.fault = (
                "The signal is far too small for microvolts. If it is in volts, set 'unit: V' in an amplifier config."
                if dead.all() and change.any()
                else f"No signal on {names}. Check the electrodes, or train without them."
            )
        elif self._steps_until_clear:
            self._steps_until_clear -= 1
        else:
            self.fault = None
