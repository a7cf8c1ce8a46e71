"""The trials of a calibration, and the label-free quantities that all folds share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import ndimage, signal

from bbci_online.calibration.cache import ArrayCache
from bbci_online.calibration.cues import Cue
from bbci_online.calibration.repeats import RepeatFinder
from bbci_online.calibration.settings import TrainingSettings
from bbci_online.decoding.banks import AutoregressionBank, PowerBank
from bbci_online.dsp import autoregression
from bbci_online.dsp.filters import Band, level, rhythm_filter
from bbci_online.dsp.resampling import thinned
from bbci_online.dsp.statistics import decibels
from bbci_online.eeg.channels import match_channels
from bbci_online.eeg.limits import require_decodable_rate
from bbci_online.eeg.recording import Recording
from bbci_online.spatial.base import variances
from bbci_online.spatial.cssp import with_delayed
from bbci_online.spatial.neighbours import laplacians

Interval = tuple[float, float]
RhythmBank = PowerBank | AutoregressionBank

IMAGERY: Interval = (0.75, 3.5)
BROAD_BAND: Band = (8.0, 30.0)
SPECTRUM_HZ = np.arange(5, 36)
# Lets the causal filters settle before the cue, as they have in the live decoder.
LEAD_S = 2.0
_SHORTEST_SPAN_S = 0.75
_SEGMENT_HOP_S = 0.25
_SIGNAL_BYTES, _DERIVED_BYTES = 300 * 2**20, 320 * 2**20


@dataclass(eq=False)
class Trials:
    """Epochs as (trials, channels, samples), from `LEAD_S` before each cue. What is derived is computed once."""

    epochs: np.ndarray
    sfreq: float
    channels: list[str]
    cues: list[Cue]
    _signals: ArrayCache = field(init=False, default_factory=lambda: ArrayCache(_SIGNAL_BYTES))
    _derived: ArrayCache = field(init=False, default_factory=lambda: ArrayCache(_DERIVED_BYTES))

    def __post_init__(self) -> None:
        self.labels = np.array([cue.class_name for cue in self.cues], dtype=str)
        self.groups = np.array([cue.group for cue in self.cues], dtype=str)
        self.lengths_s = np.array([cue.length_s for cue in self.cues])
        self.times = np.arange(self.epochs.shape[2]) / self.sfreq - LEAD_S

    @classmethod
    def cut(cls, found: Sequence[tuple[Recording, Cue]], channels: list[str], settings: TrainingSettings) -> Self:
        stop_s = (settings.interval_s or IMAGERY)[1]
        slowest = min(recording.sfreq for recording, _ in found)
        require_decodable_rate(slowest)
        # Fast amplifiers are thinned out: the bands need no more, and the model holds at any rate.
        sfreq = slowest / max(1, slowest // max(100, 3.3 * (settings.band_hz or (0, 0))[1]))
        size = round((LEAD_S + stop_s) * sfreq)
        picks = {recording: match_channels(channels, recording.channel_names) for recording in dict(found)}
        epochs, repeats, cues = np.zeros((len(found), len(channels), size)), RepeatFinder(), []
        for epoch, (recording, cue) in zip(epochs, found, strict=True):
            rows = recording.around(
                cue.sample, round(LEAD_S * recording.sfreq), round((stop_s + 0.1) * recording.sfreq)
            )
            rows = rows.take(picks[recording], axis=1)
            cues.append(
                replace(cue, is_repeat=repeats.is_repeat(rows, round(LEAD_S * recording.sfreq), recording.sfreq))
            )
            epoch[:] = thinned(level(rows), sfreq / recording.sfreq)[:, :size]
        return cls(epochs, sfreq, channels, cues)

    def __len__(self) -> int:
        return len(self.cues)

    def keep(self, trials: np.ndarray, channels: np.ndarray) -> "Trials":
        return replace(
            self,
            epochs=self.epochs[np.ix_(trials, channels)],
            channels=[name for name, kept in zip(self.channels, channels, strict=True) if kept],
            cues=[cue for cue, kept in zip(self.cues, trials, strict=True) if kept],
        )

    def _edges(self, interval: Interval) -> np.ndarray:
        """(trials, 2) in seconds. A feedback trial that ended early gives its last moments."""
        stops = np.minimum(interval[1], self.lengths_s)
        starts = np.where(stops < interval[1], np.clip(stops - _SHORTEST_SPAN_S, 0, interval[0]), interval[0])
        return np.column_stack([starts, stops])

    def _pieces(self, signals: np.ndarray, interval: Interval, history: int = 0) -> list[np.ndarray]:
        edges = np.rint((self._edges(interval) + LEAD_S) * self.sfreq).astype(int)
        return [epoch[:, start - history : stop] for epoch, (start, stop) in zip(signals, edges, strict=True)]

    def filtered(self, band: Band) -> np.ndarray:
        return self._signals.get(band, lambda: signal.sosfilt(rhythm_filter(band, self.sfreq), self.epochs))

    def covariances(self, band: Band, interval: Interval, delay: int = 0) -> np.ndarray:
        """With a `delay` in samples, of the channels and their delayed copies."""

        def compute() -> np.ndarray:
            pieces = self._pieces(self.filtered(band), interval, delay)
            embedded = (with_delayed(piece, delay) if delay else piece for piece in pieces)
            return np.array([piece @ piece.T / piece.shape[1] for piece in embedded])

        return self._derived.get((band, interval, delay), compute)

    def covariances_among(self, picks: Sequence[int], band: Band, interval: Interval) -> np.ndarray:
        """Of some channels only, for those to which every fold comes back."""
        return self._derived.get(
            (band, interval, *picks, "among"), lambda: self.covariances(band, interval).take(picks, 1).take(picks, 2)
        )

    def features(self, bank: RhythmBank, interval: Interval, rows: np.ndarray) -> np.ndarray:
        """What the live decoder would get from a window as long as the interval, as (rows, features)."""
        if isinstance(bank, PowerBank):
            covariances = self.covariances(bank.band_hz, interval, round(bank.delay_s * self.sfreq))
            filters = np.hstack([bank.filters, bank.delayed_filters] if bank.delayed_filters else [bank.filters]).T
            used = np.flatnonzero(filters.any(axis=1)).tolist()
            if not bank.delayed_filters and len(used) == len(bank.filters) < len(self.channels):
                covariances, filters = self.covariances_among(used, bank.band_hz, interval), filters[used]
            if 2 * len(rows) > len(self):
                return np.log(variances(covariances, filters))[rows]
            return np.log(variances(covariances[rows], filters))
        lag, filters = round(bank.lag_s * self.sfreq), np.array(bank.filters)
        pieces = self._pieces(self.filtered(bank.band_hz), interval, autoregression.ORDER * lag)
        products = np.array([autoregression.lagged_products(filters @ pieces[row], lag) for row in rows])
        return autoregression.coefficients(products).reshape(len(rows), -1)

    @cached_property
    def _laplacians(self) -> np.ndarray:
        return laplacians(self.channels).T

    @cached_property
    def _segments(self) -> tuple[np.ndarray, np.ndarray]:
        """The middle of each 1 s segment after the cue, and its power as (trials, segments, channels * frequencies)."""
        size = round(self.sfreq)
        last_start = self.times[-1] - 1
        starts = last_start - _SEGMENT_HOP_S * np.arange(max(1, math.floor(last_start / _SEGMENT_HOP_S + 1.5)))
        taper = signal.windows.hann(size, sym=False)
        waves = taper[:, None] * np.exp(-2j * np.pi * np.outer(np.arange(size), SPECTRUM_HZ) / self.sfreq)
        basis = np.hstack([waves.real, waves.imag]) * np.sqrt(2 / self.sfreq / (taper @ taper))
        basis -= basis.mean(axis=0)
        power = np.empty((len(self), len(starts), len(self.channels) * len(SPECTRUM_HZ)), np.float32)
        for number, first in enumerate(np.rint((starts + LEAD_S) * self.sfreq).astype(int)):
            real, imaginary = np.split(self._laplacians @ (self.epochs[:, :, first : first + size] @ basis), 2, axis=2)
            power[:, number] = (real**2 + imaginary**2).reshape(len(self), -1)
        return starts + 0.5, power

    def spectra(self, interval: Interval) -> np.ndarray:
        """Small-Laplacian power in dB at `SPECTRUM_HZ`, as (trials, channels, frequencies)."""

        def compute() -> np.ndarray:
            (middles, power), edges = self._segments, self._edges(interval)
            outside = np.maximum(edges[:, :1] + 0.5 - middles, middles + 0.5 - edges[:, 1:])
            used = outside <= np.maximum(outside.min(axis=1, keepdims=True), _SEGMENT_HOP_S / 2)
            means = (used / used.sum(axis=1, keepdims=True)).astype(np.float32)[:, None] @ power
            return decibels(means.astype(float)).reshape(len(self), len(self.channels), -1)

        return self._derived.get(("spectra", interval), compute)

    @property
    def envelope_times(self) -> np.ndarray:
        return np.arange(-20, round(self.times[-1] * 20) + 1) / 20

    def envelopes(self, band: Band) -> np.ndarray:
        """Small-Laplacian amplitude, smoothed over 200 ms, at `envelope_times`, as (trials, channels, times)."""

        def compute() -> np.ndarray:
            kept = np.minimum(np.searchsorted(self.times, self.envelope_times), len(self.times) - 1)
            size = round(0.2 * self.sfreq)
            rectified = (np.abs(self._laplacians @ epoch) for epoch in self.filtered(band))
            return np.array([ndimage.uniform_filter1d(epoch, size)[:, kept] for epoch in rectified])

        return self._derived.get(("envelopes", band), compute)
