"""The trials of a calibration, and the label-free quantities that all folds share."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Self

import numpy as np
from scipy import ndimage, signal

from bbci_online.calibration.cues import find_cues
from bbci_online.calibration.settings import TrainingSettings
from bbci_online.dsp.filters import Band, band_pass, level
from bbci_online.dsp.statistics import decibels, spectrum
from bbci_online.eeg.channels import match_channels
from bbci_online.eeg.recording import Recording
from bbci_online.spatial.neighbours import laplacians

Interval = tuple[float, float]

IMAGERY: Interval = (0.75, 3.5)
SPECTRUM_HZ = np.arange(5, 36)
# Lets the causal filters settle before the cue, as they have in the live decoder.
_LEAD_S = 2.0
_SHORTEST_SPAN_S = 0.75


class Trials:
    """Epochs as (trials, channels, samples). What is derived from them is computed once."""

    def __init__(
        self, epochs: np.ndarray, sfreq: float, channels: list[str], labels: np.ndarray, lengths_s: np.ndarray
    ) -> None:
        self.epochs, self.sfreq, self.channels, self.labels, self.lengths_s = epochs, sfreq, channels, labels, lengths_s
        self.times = np.arange(epochs.shape[2]) / sfreq - _LEAD_S
        self._laplacians = laplacians(channels).T
        self._newest_filtered: tuple[Band, np.ndarray] | None = None
        self._covariances: dict[tuple[Band, Interval], np.ndarray] = {}
        self._spectra: dict[Interval, np.ndarray] = {}
        self._envelopes: dict[Band, np.ndarray] = {}

    @classmethod
    def cut(
        cls,
        recordings: Sequence[Recording],
        classes: Mapping[str, str],
        channels: list[str],
        settings: TrainingSettings,
    ) -> Self:
        stop_s = (settings.interval_s or IMAGERY)[1]
        slowest = min(recording.sfreq for recording in recordings)
        # Fast amplifiers are thinned out: the bands need no more, and the model holds at any rate.
        sfreq = slowest / max(1, slowest // max(200, 5 * (settings.band_hz or (0, 0))[1]))
        size = round((_LEAD_S + stop_s) * sfreq)
        found = [(recording, cue) for recording in recordings for cue in find_cues(recording, classes, stop_s)]
        epochs = np.zeros((len(found), len(channels), size))
        for epoch, (recording, cue) in zip(epochs, found, strict=True):
            ratio = Fraction(sfreq / recording.sfreq).limit_denominator(1000)
            rows = cue.sample + np.arange(-round(_LEAD_S * recording.sfreq), round((stop_s + 0.1) * recording.sfreq))
            picks = match_channels(channels, recording.channel_names)
            samples = level(recording.samples.take(rows, axis=0, mode="clip")[:, picks])
            epoch[:] = signal.resample_poly(samples, ratio.numerator, ratio.denominator, padtype="edge")[:size].T
        labels = np.array([cue.class_name for _, cue in found], dtype=str)
        return cls(epochs, sfreq, channels, labels, np.array([cue.length_s for _, cue in found]))

    def keep(self, trials: np.ndarray, channels: np.ndarray) -> "Trials":
        names = [name for name, kept in zip(self.channels, channels, strict=True) if kept]
        return Trials(
            self.epochs[np.ix_(trials, channels)], self.sfreq, names, self.labels[trials], self.lengths_s[trials]
        )

    def spans(self, interval: Interval) -> list[slice]:
        """Each trial's samples within the interval. A feedback trial that ended early gives its last moments."""
        stops = np.minimum(interval[1], self.lengths_s)
        starts = np.where(stops < interval[1], np.clip(stops - _SHORTEST_SPAN_S, 0, interval[0]), interval[0])
        edges = np.rint((np.column_stack([starts, stops]) + _LEAD_S) * self.sfreq).astype(int)
        return [slice(start, stop) for start, stop in edges]

    def filtered(self, band: Band) -> np.ndarray:
        if self._newest_filtered is None or self._newest_filtered[0] != band:
            self._newest_filtered = band, signal.sosfilt(band_pass(band, self.sfreq), self.epochs)
        return self._newest_filtered[1]

    def covariances(self, band: Band, interval: Interval) -> np.ndarray:
        if (band, interval) not in self._covariances:
            pieces = [epoch[:, span] for epoch, span in zip(self.filtered(band), self.spans(interval), strict=True)]
            self._covariances[band, interval] = np.array([piece @ piece.T / piece.shape[1] for piece in pieces])
        return self._covariances[band, interval]

    def spectra(self, interval: Interval) -> np.ndarray:
        """Small-Laplacian power in dB at `SPECTRUM_HZ`, as (trials, channels, frequencies)."""
        if interval not in self._spectra:
            pieces = zip(self.epochs, self.spans(interval), strict=True)
            power = [spectrum((self._laplacians @ epoch[:, span]).T, self.sfreq)[1] for epoch, span in pieces]
            self._spectra[interval] = decibels(np.array(power)[:, SPECTRUM_HZ].transpose(0, 2, 1))
        return self._spectra[interval]

    @property
    def envelope_times(self) -> np.ndarray:
        return np.arange(-20, round(self.times[-1] * 20) + 1) / 20

    def envelopes(self, band: Band) -> np.ndarray:
        """Small-Laplacian amplitude, smoothed over 200 ms, at `envelope_times`, as (trials, channels, times)."""
        if band not in self._envelopes:
            rectified = np.abs(self._laplacians @ self.filtered(band))
            smooth = ndimage.uniform_filter1d(rectified, round(0.2 * self.sfreq))
            self._envelopes[band] = smooth.take(np.searchsorted(self.times, self.envelope_times), axis=2, mode="clip")
        return self._envelopes[band]
