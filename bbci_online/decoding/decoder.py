"""The streaming decoder: project, extract features, classify. `dsp.band_power` tells why it calls BLAS directly."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg.blas import ddot, dgemv, dger

from bbci_online.classifiers.readouts import READOUTS
from bbci_online.decoding.adaptation import PooledMean
from bbci_online.decoding.features import extractor, projection
from bbci_online.decoding.guard import ChannelGuard
from bbci_online.decoding.model import Model
from bbci_online.dsp.filters import hold_last_finite
from bbci_online.dsp.steps import StepGrid, longest_step
from bbci_online.eeg.channels import match_channels
from bbci_online.eeg.limits import require_decodable_rate
from bbci_online.errors import BbciError

WARM_UP_S = 2.0
_LARGEST_TOTAL = 1e76
_FEW_FILTERS = 16


class Decoder:
    """Turns microvolts into an output every 40 ms of samples, however they are cut into chunks.

    `channels` are the source's names, in its order and spelling, and `sfreq` its rate; both default to the model's.
    Outputs begin with the first step whose window is full. The bias adapts only on trials told to `mark_trial`.
    """

    def __init__(self, model: Model, channels: Sequence[str] | None = None, sfreq: float | None = None) -> None:
        self.model = model
        self.sfreq = sfreq or model.sfreq
        require_decodable_rate(self.sfreq)
        self._names = model.channels if channels is None else list(channels)
        picks = match_channels(model.channels, self._names)
        projections = [projection(bank) for bank in model.banks]
        # Carrying a few unused channels through a few filters is quicker than copying the others out.
        carries = 2 * len(picks) >= len(self._names) and sum(part.shape[1] for part in projections) <= _FEW_FILTERS
        self._picks = None if carries else np.array(picks)
        columns = picks if carries else list(range(len(picks)))
        placing = np.eye(len(self._names if carries else picks))[:, columns]
        self._filters = [placing @ part for part in projections]
        self._weights, self._readout = np.array(model.weights, order="F"), READOUTS[model.readout]
        self._n_outputs = len(model.output_names)
        self._grid = StepGrid(self.sfreq)
        self._ones = [np.ones(size) for size in range(longest_step(self.sfreq) + 1)]
        self._pooled = PooledMean(model)
        self.restart()
        self._guard = ChannelGuard(model.channels, columns, math.ceil(1.5 * self._steps_to_fill))

    @property
    def fault(self) -> str | None:
        """Why the newest output cannot be trusted, if so."""
        return self._guard.fault

    @property
    def bias(self) -> np.ndarray:
        """How far adaptation has moved each output from the model's."""
        return self._pooled.shift

    def adapted_model(self) -> Model:
        return self.model.model_copy(update={"pooled_mean": self._pooled.mean.tolist()})

    def restart(self, skipped_samples: int = 0) -> None:
        """Forgets the signal so far, as after a gap. The step grid and the bias go on."""
        self._grid.skip(skipped_samples)
        self._extractors = [
            extractor(bank, self.sfreq, self.model.window_ms / 1000, filters)
            for bank, filters in zip(self.model.banks, self._filters, strict=True)
        ]
        self._steps_to_fill = max(each.steps_to_fill for each in self._extractors)
        self._pending: list[np.ndarray] = []
        self._previous = np.full(len(self._filters[0]), np.nan)

    def successor(self, model: Model, history: np.ndarray) -> "Decoder":
        """A decoder that goes on from here with another model. `history` is the newest samples, `WARM_UP_S` of them."""
        decoder = Decoder(model, self._names, self.sfreq)
        decoder.restart(self._grid.count - len(history))
        decoder.process(history)
        return decoder

    def mark_trial(self, first: int, last: int) -> None:
        """The steps that end on samples `first` to `last` are one trial; the bias adapts once they are over."""
        self._pooled.mark_trial(first, last)

    def process(self, samples: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """For (samples, channels): the index of each step's newest sample, and the outputs as (steps, outputs)."""
        chunk = np.asarray(samples)
        if chunk.size and (chunk.ndim != 2 or chunk.shape[1] != len(self._names)):
            raise BbciError(f"Expected samples shaped (samples, {len(self._names)} channels), not {chunk.shape}.")
        if len(chunk) == self._grid.samples_to_next_step and not self._pending:
            # The live loop's case, which needs no cutting and joining.
            ends = self._grid.advance(len(chunk))
            if (output := self._step(chunk, ends[0])) is not None:
                return np.array(ends), output[None]
            return np.empty(0, np.int64), np.empty((0, self._n_outputs))
        ends, outputs, done, first = [], [], 0, self._grid.count
        for end in self._grid.advance(len(chunk)):
            block, done = chunk[done : end + 1 - first], end + 1 - first
            if self._pending:
                block, self._pending = np.concatenate([*self._pending, block]), []
            if (output := self._step(block, end)) is not None:
                ends.append(end)
                outputs.append(output)
        if done < len(chunk):
            self._pending.append(chunk[done:].copy())
        return np.array(ends, np.int64), np.array(outputs) if ends else np.empty((0, self._n_outputs))

    def _step(self, block: np.ndarray, end: int) -> np.ndarray | None:
        changes = self._changes(block)
        if len(self._extractors) == 1:
            features = self._extractors[0].step(changes)
        else:
            features = np.concatenate([each.step(changes) for each in self._extractors])
        self._steps_to_fill -= 1
        filling = self._steps_to_fill > 0
        self._pooled.observe(end, None if filling or self._guard.fault else features)
        return None if filling else self._readout(dgemv(1.0, self._weights, features, 1.0, self._pooled.intercepts))

    def _changes(self, block: np.ndarray) -> np.ndarray:
        """The samples less the last one before them: an offset then causes no transient, and a dead channel shows."""
        picked = block if self._picks is None else block.take(self._picks, axis=1)
        changes = picked.astype(np.float64, "C")
        previous, self._previous = self._previous, changes[-1].copy()
        dger(-1.0, previous, self._ones[len(block)], 1, 1, changes.T, 1, 1, 1)  # changes -= previous
        flat = changes.ravel()
        if not (total := ddot(flat, flat)) < _LARGEST_TOTAL:
            changes, self._previous = hold_last_finite(picked, previous)
            total = float(np.vdot(changes, changes))
        self._guard.watch(changes, total / len(block))
        return changes
