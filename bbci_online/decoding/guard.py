"""Notices when the channels that a model relies on carry no EEG."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg.blas import dasum, dgemv

from bbci_online.dsp.steps import to_steps
from bbci_online.errors import listing

_DEAD_STEPS = to_steps(0.2)
_DEAD_UV2 = 0.01**2
# A pop is far beyond both any EEG and what the channel usually does, mains hum included.
_POP_UV2, _POP_RATIO = 250.0**2, 8.0**2
_LOOK_EVERY = 5


class ChannelGuard:
    """A channel that is flat, stuck at its rail or not a number stops changing; one that pops jumps.

    While all is well and the sum over the channels leaves no room for a pop, it looks at them only every few steps.
    """

    def __init__(self, channels: Sequence[str], columns: Sequence[int], recovery_steps: int) -> None:
        """`columns` tells where the channels are in the blocks that `watch` gets."""
        self._channels, self._columns = channels, np.array(columns)
        self._recovery_steps = recovery_steps
        self._dead_steps: np.ndarray | None = None
        self._usual = np.full(len(channels), np.inf)
        self._calm_total = 0.0
        self._steps = self._steps_until_clear = 0
        self.fault: str | None = None

    def watch(self, changes: np.ndarray, total: float) -> None:
        """`changes` are a step's samples less the one before; `total` is the sum of each channel's mean square."""
        self._steps += 1
        is_due = self._steps % _LOOK_EVERY == 0
        if not is_due and total < self._calm_total:
            return
        change = dgemv(1 / len(changes), np.square(changes).T, np.ones(len(changes)))[self._columns]
        may_pop = change[change.argmax()] > _POP_UV2
        if may_pop and (popped := change > np.maximum(_POP_UV2, _POP_RATIO * self._usual)).any():
            self._raise(f"A large jump on {self._names(popped)}. Check the electrodes and their cables.")
        elif change[change.argmin()] < _DEAD_UV2:
            self._watch_dead(change)
        else:
            self._dead_steps = None
        if self.fault:
            self._steps_until_clear -= 1
            self.fault = self.fault if self._steps_until_clear >= 0 else None
        if self._steps <= _LOOK_EVERY:
            self._usual = np.maximum(change, self._usual if self._steps > 1 else 0)
        elif is_due:
            self._usual += 0.1 * (np.minimum(change, 10 * self._usual + 1) - self._usual)
        is_calm = not self.fault and self._dead_steps is None and self._steps >= _LOOK_EVERY
        usual_total = dasum(self._usual) * changes.shape[1] / len(self._usual)
        self._calm_total = (min(total, 2 * usual_total) + _POP_UV2 / 2) * is_calm

    def _watch_dead(self, change: np.ndarray) -> None:
        self._dead_steps = (change < _DEAD_UV2) * (1 if self._dead_steps is None else self._dead_steps + 1)
        dead = self._dead_steps >= _DEAD_STEPS
        if dead.all() and change.any():
            self._raise(
                "The signal is far too small for microvolts. If it is in volts, set 'unit: V' for the amplifier."
            )
        elif dead.any():
            self._raise(f"No signal on {self._names(dead)}. Check the electrodes, or train without them.")

    def _names(self, mask: np.ndarray) -> str:
        return listing([self._channels[index] for index in np.flatnonzero(mask).tolist()], limit=6)

    def _raise(self, fault: str) -> None:
        self.fault, self._steps_until_clear = fault, self._recovery_steps
