"""What the figures of a calibration show, as numbers that can be stored."""

from typing import Self

import numpy as np

from bbci_online.calibration.band_and_interval import best_channels
from bbci_online.calibration.learnt import Learnt
from bbci_online.calibration.problem import Problem
from bbci_online.calibration.trials import SPECTRUM_HZ
from bbci_online.classifiers.registry import SPARSE, make_classifier
from bbci_online.decoding.banks import PowerBank
from bbci_online.dsp.statistics import POWER_FLOOR, signed_r2
from bbci_online.settings import Settings
from bbci_online.spatial.base import patterns
from bbci_online.spatial.cssp import spatial_and_spectral

Table = list[list[float]]
_SHOWN_FILTERS = 6


class ShownFilter(Settings):
    band_hz: tuple[float, float]
    weaker_in: str
    weights: list[float]
    pattern: list[float]
    angles: list[float] | None = None
    """CSSP's spectral part; `weights` is then its spatial part."""


def _shown_filters(problem: Problem, learnt: Learnt) -> list[ShownFilter]:
    """Those whose features tell the classes apart best."""
    trials = problem.trials
    found: list[tuple[float, int, ShownFilter]] = []
    for bank in (bank for bank in learnt.banks if isinstance(bank, PowerBank)):
        features = trials.features(bank, problem.interval, problem.rows)
        means = np.array([features[problem.labels == label].mean(axis=0) for label in range(len(problem.classes))])
        strengths = means.std(axis=0) / np.maximum(features.std(axis=0), 1e-9)
        covariance = trials.covariances(bank.band_hz, problem.interval, round(bank.delay_s * trials.sfreq)).mean(axis=0)
        for index in np.argsort(-strengths)[:_SHOWN_FILTERS]:
            weights, angles = np.array(bank.filters[index]), None
            stacked = np.concatenate([weights, bank.delayed_filters[index]]) if bank.delayed_filters else weights
            pattern = patterns(covariance, stacked[:, None])[:, 0]
            if bank.delayed_filters:
                pattern = max(np.split(pattern, 2), key=lambda half: float(half @ half))
                weights, angles = spatial_and_spectral(*np.split(stacked, 2))
            shown = ShownFilter(
                band_hz=bank.band_hz,
                weaker_in=problem.classes[int(means[:, index].argmin())],
                weights=weights.tolist(),
                pattern=pattern.tolist(),
                angles=None if angles is None else angles.tolist(),
            )
            found.append((-strengths[index], len(found), shown))
    ranked, each = [shown for *_, shown in sorted(found)], max(1, _SHOWN_FILTERS // len(problem.classes))
    return [shown for name in problem.classes for shown in [item for item in ranked if item.weaker_in == name][:each]]


class Maps(Settings):
    """Spectra and envelopes are of small Laplacians; r-squared is of the first two classes. A row per channel."""

    channels: list[str]
    shown_channels: list[int]
    frequencies_hz: list[float]
    spectra_db: dict[str, Table]
    spectra_r2: Table
    times_s: list[float]
    erd_percent: dict[str, Table]
    band_r2: list[float]
    filters: list[ShownFilter]
    sparse_weights: Table | None = None
    """Of a sparse classifier that is given every channel and frequency of the spectra."""

    @classmethod
    def of(cls, problem: Problem, learnt: Learnt) -> Self:
        trials, pair, interval = problem.trials, problem.among(problem.classes[:2]), problem.interval
        times, in_second = trials.envelope_times, pair.labels == 1
        spectra, power = trials.spectra(interval), trials.envelopes(problem.band) ** 2
        baseline = np.maximum(power[problem.rows][:, :, times <= 0].mean(axis=(0, 2)), POWER_FLOOR)[:, None]
        within = (times >= interval[0]) & (times <= interval[1])
        band_r2 = signed_r2(np.log(power[pair.rows][:, :, within].mean(axis=2) + POWER_FLOOR), in_second)
        members, sparse = {name: trials.labels == name for name in problem.classes}, None
        if problem.settings.classifier in SPARSE:
            flat = spectra[pair.rows].reshape(len(pair.rows), -1)
            weights = make_classifier(problem.settings.classifier).fit(flat, in_second).coef_ * flat.std(axis=0)
            sparse = weights.reshape(spectra.shape[1:]).round(4).tolist()
        return cls(
            channels=trials.channels,
            shown_channels=best_channels(band_r2[:, None], trials.channels),
            frequencies_hz=SPECTRUM_HZ.tolist(),
            spectra_db={name: spectra[rows].mean(axis=0).round(2).tolist() for name, rows in members.items()},
            spectra_r2=signed_r2(spectra[pair.rows], in_second).round(4).tolist(),
            times_s=times.tolist(),
            erd_percent={
                name: (100 * (power[rows].mean(axis=0) / baseline - 1)).round(1).tolist()
                for name, rows in members.items()
            },
            band_r2=band_r2.tolist(),
            filters=_shown_filters(problem, learnt),
            sparse_weights=sparse,
        )


class ReadinessMaps(Settings):
    """Times count from the key press. Tables have a row per channel, unless said."""

    channels: list[str]
    erp_times_s: list[float]
    erps_uv: dict[str, Table]
    weights: Table
    """A column for each 50 ms of the window's last 200 ms."""
    times_s: list[float]
    """Where the sliding window ends."""
    errors: dict[str, list[float]]
    """Cross-validated, for EEG and, where they were recorded, EMG and EOG."""
    percentiles: dict[str, Table]
    """Rows for 10, 20, 30, 50, 70, 80 and 90 %: of the control value by class, and of the movement detector."""
