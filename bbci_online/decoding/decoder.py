"""The streaming decoder: project, band-pass, log-variance, classify."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from bbci_online.decoding.adaptation import PooledMean
from bbci_online.decoding.guard import ChannelGuard
from bbci_online.decoding.model import Model
from bbci_online.dsp.filters import Leveller, StreamingFilter, band_pass
from bbci_online.dsp.ring_buffer import RingBuffer
from bbci_online.dsp.statistics import POWER_FLOOR
from bbci_online.dsp.steps import StepGrid, to_steps
from bbci_online.eeg.channels import match_channels
from bbci_online.errors import BbciError

_PIECE = 8192


class Decoder:
    """Turns microvolts into an output every 40 ms of samples, however they are cut into chunks.

    `channels` are the source's names, in its order and spelling, and `sfreq` its rate; both default to the model's.
    Outputs begin with the first step whose window is full. The bias adapts only on trials told to `mark_trial`.
    """

    def __init__(self, model: Model, channels: Sequence[str] | None = None, sfreq: float | None = None) -> None:
        self.model = model
        self.sfreq = sfreq or model.sfreq
        names = model.channels if channels is None else list(channels)
        self._n_channels = len(names)
        self._picks = np.array(match_channels(model.channels, names))
        self._projections = [np.array(bank.filters).T for bank in model.banks]
        self._weights = np.array(model.weights)
        self._window = round(model.window_ms / 1000 * self.sfreq)
        self._grid = StepGrid(self.sfreq)
        self._pooled = PooledMean(np.array(model.pooled_mean), model.adaptation_rate)
        self._guard = ChannelGuard(model.channels, to_steps(1.5 * model.window_ms / 1000))
        self.restart()

    @property
    def fault(self) -> str | None:
        """Why the newest output cannot be trusted, if so."""
        return self._guard.fault

    @property
    def bias(self) -> np.ndarray:
        return -self._weights @ self._pooled.mean

    def adapted_model(self) -> Model:
        return self.model.model_copy(update={"pooled_mean": self._pooled.mean.tolist()})

    def restart(self, skipped_samples: int = 0) -> None:
        """Forgets the signal so far, as after a gap. The step grid and the bias go on."""
        self._grid.advance(skipped_samples)
        self._leveller = Leveller(len(self._picks))
        self._filters = [
            StreamingFilter(band_pass(bank.band_hz, self.sfreq, bank.order), len(bank.filters))
            for bank in self.model.banks
        ]
        self._power = RingBuffer(self._window, self._weights.shape[1])

    def mark_trial(self, first: int, last: int) -> None:
        """The steps that end on samples `first` to `last` are one trial; the bias adapts once they are over."""
        self._pooled.mark_trial(first, last)

    def process(self, samples: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """For (samples, channels): the index of each step's newest sample, and the outputs as (steps, outputs)."""
        chunk = np.asarray(samples)
        if chunk.size and (chunk.ndim != 2 or chunk.shape[1] != self._n_channels):
            raise BbciError(f"Expected samples shaped (samples, {self._n_channels} channels), not {chunk.shape}.")
        steps = [step for start in range(0, len(chunk), _PIECE) for step in self._steps(chunk[start : start + _PIECE])]
        ends = np.array([end for end, _ in steps], dtype=np.int64)
        return ends, np.array([output for _, output in steps]).reshape(len(steps), len(self._weights))

    def _steps(self, samples: np.ndarray) -> list[tuple[int, np.ndarray]]:
        levelled = self._leveller.process(samples[:, self._picks])
        banks = zip(self._filters, self._projections, strict=True)
        power = np.hstack([band.process(levelled @ projection) for band, projection in banks]) ** 2
        first, done, steps = self._grid.count, 0, []
        for end in self._grid.advance(len(samples)).tolist():
            stop = end + 1 - first
            self._power.append(power[done:stop])
            self._guard.watch(levelled[done:stop])
            self._guard.end_step()
            done = stop
            if self._power.count < self._window:
                self._pooled.observe(end, None)
                continue
            features = np.log(np.maximum(self._power.newest(self._window).mean(axis=0), POWER_FLOOR))
            self._pooled.observe(end, None if self.fault else features)
            steps.append((end, self._weights @ (features - self._pooled.mean)))
        self._power.append(power[done:])
        self._guard.watch(levelled[done:])
        return steps
