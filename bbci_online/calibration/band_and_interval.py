"""Choosing the frequency band and the time interval from signed r-squared, as the Berlin recipe does."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from bbci_online.calibration.trials import BROAD_BAND, IMAGERY, SPECTRUM_HZ, Interval, Trials
from bbci_online.dsp.filters import Band
from bbci_online.dsp.statistics import signed_r2
from bbci_online.eeg.positions import grid_points, motor_area

# Trials times r-squared is about chi-squared with one degree of freedom; a smaller peak is often noise.
_CONVINCING = 12.0
_LEAST_BAND_HZ = 4.0
_LEAST_INTERVAL_S = 1.0
# With fewer, a shorter interval loses more by its noisier variances than the choice gains.
_LEAST_TRIALS_FOR_INTERVAL = 40


def best_channels(r2: np.ndarray, channels: Sequence[str]) -> list[int]:
    """The most telling channel of the left, central and right motor areas; without positions, the best three."""
    strength = np.linalg.norm(r2, axis=1)
    areas = {index: motor_area(point) for index, point in grid_points(channels).items()}
    groups = [[index for index in areas if areas[index] == area] for area in ("left", "central", "right")]
    best = [max(group, key=lambda index: strength[index]) for group in groups if group]
    return best or np.argsort(-strength)[:3].tolist()


def _score(r2: np.ndarray, channels: Sequence[str], n_trials: int) -> np.ndarray | None:
    """The best channels' r-squared, their signs aligned, averaged; None if it could be chance."""
    rows = r2[best_channels(r2, channels)]
    if n_trials * np.abs(rows).max() < _CONVINCING:
        return None
    peaks = rows[np.arange(len(rows)), np.abs(rows).argmax(axis=1)]
    return (rows * np.sign(peaks)[:, None]).mean(axis=0)


def choose_band(trials: Trials, rows: np.ndarray, in_second: np.ndarray, interval: Interval, lowest_hz: float) -> Band:
    r2 = signed_r2(trials.spectra(interval)[rows], in_second) * (lowest_hz <= SPECTRUM_HZ)
    r2 = ndimage.convolve1d(r2, [0.25, 0.5, 0.25], mode="nearest")
    score = _score(r2, trials.channels, len(rows))
    if score is None:
        return BROAD_BAND
    low = high = peak = int(score.argmax())
    while low > 0 and score[low - 1] >= score[peak] / 3:
        low -= 1
    while high < len(score) - 1 and score[high + 1] >= score[peak] / 3:
        high += 1
    # A narrower filter rings for longer than the window, which delays the feedback.
    margin = max(0.5, (_LEAST_BAND_HZ - (high - low)) / 2)
    return float(max(lowest_hz - 1, SPECTRUM_HZ[low] - margin)), float(
        min(SPECTRUM_HZ[high] + margin, trials.sfreq / 2.05)
    )


def choose_interval(trials: Trials, rows: np.ndarray, in_second: np.ndarray, band: Band) -> Interval:
    whole = trials.lengths_s[rows] >= IMAGERY[1]
    if len(set(in_second[whole])) < 2 or whole.sum() < _LEAST_TRIALS_FOR_INTERVAL:
        return IMAGERY
    searched = (trials.envelope_times >= IMAGERY[0]) & (trials.envelope_times <= IMAGERY[1])
    r2 = signed_r2(trials.envelopes(band)[rows[whole]][:, :, searched], in_second[whole])
    score = _score(r2, trials.channels, whole.sum())
    if score is None:
        return IMAGERY
    times, positive = trials.envelope_times[searched], np.maximum(score, 0)
    first = last = int(positive.argmax())
    while positive[first : last + 1].sum() < 0.8 * positive.sum() or times[last] - times[first] < _LEAST_INTERVAL_S:
        if last == len(times) - 1 or (first > 0 and positive[:first].sum() > positive[last + 1 :].sum()):
            first -= 1
        else:
            last += 1
    return float(times[first]), float(times[last])
