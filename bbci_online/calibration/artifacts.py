"""Rejecting channels and trials by their variance. Labels play no part."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from bbci_online.calibration.repeats import REPEAT
from bbci_online.calibration.settings import TrainingSettings
from bbci_online.calibration.trials import IMAGERY, Trials
from bbci_online.errors import BbciError

ARTIFACT_BAND = (5.0, 40.0)
_FLAT_UV2 = 0.5
_ROUNDS = 3
_STANDS_OUT, _NOISY, _STRONGEST_RHYTHM = 3.0, 16.0, 100.0


@dataclass
class Rejection:
    """The reason for each rejected index."""

    channels: dict[int, str] = field(default_factory=dict)
    trials: dict[int, str] = field(default_factory=dict)
    names: list[str] = field(default_factory=list)
    """Of all the channels."""

    def findings(self) -> dict[str, dict]:
        """As a summary lists them."""
        return {
            "rejected_trials": {index + 1: reason for index, reason in sorted(self.trials.items())},
            "rejected_channels": {self.names[index]: reason for index, reason in self.channels.items()},
        }

    def masks(self, shape: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
        """Which trials and which channels are kept."""
        return ~np.isin(np.arange(shape[0]), list(self.trials)), ~np.isin(np.arange(shape[1]), list(self.channels))


def _note(reasons: dict[int, str], mask: ArrayLike, reason: str) -> None:
    for index in np.flatnonzero(mask):
        reasons.setdefault(int(index), reason)


def without_artifacts(trials: Trials, settings: TrainingSettings, by_group: bool = False) -> tuple[Trials, Rejection]:
    """With `by_group`, a trial is compared with its own group only, so that a noisy condition is not thrown away."""
    band = ARTIFACT_BAND[0], min(ARTIFACT_BAND[1], 0.45 * trials.sfreq)
    interval = settings.interval_s or (0.5, IMAGERY[1])
    variances = np.einsum("tcc->tc", trials.covariances(band, interval)).copy()
    if by_group and (typical := np.median(variances)) > 0:
        for group in np.unique(trials.groups):
            variances[trials.groups == group] *= typical / max(np.median(variances[trials.groups == group]), _FLAT_UV2)
    noise = np.einsum("tcc->tc", trials.covariances((0.8 * band[1], band[1]), interval))
    rejection = find_artifacts(variances, settings.reject_artifacts, np.median(noise, axis=0))
    _note(rejection.trials, [cue.is_repeat for cue in trials.cues], REPEAT)
    kept_trials, kept_channels = rejection.masks(variances.shape)
    if not kept_trials.any() or not kept_channels.any():
        raise BbciError("The EEG is flat, or not in microvolts, in all trials. Look at it with 'bbci info'.")
    rejection.names = trials.channels
    return trials.keep(kept_trials, kept_channels), rejection


def find_artifacts(variances: np.ndarray, outliers_too: bool = True, noise: np.ndarray | None = None) -> Rejection:
    """`variances` is (trials, channels) in squared microvolts. What is flat goes even without `outliers_too`.

    `noise` is each channel's variance above the rhythms. Where that is ordinary, a large variance is a strong rhythm,
    the very thing that is sought, and a trial must also stand out from the channel's own.
    """
    own_limits = np.zeros(variances.shape[1])
    if noise is not None:
        typical = np.percentile(variances, 60, axis=0)
        is_sound = (noise <= _STANDS_OUT * np.median(noise)) & (typical <= _STRONGEST_RHYTHM * np.median(typical))
        own_limits = is_sound * _STANDS_OUT * typical
    rejection = Rejection()
    flat = variances < _FLAT_UV2
    _note(rejection.trials, flat.all(axis=1), "no signal")
    if flat.all():
        return rejection
    _note(rejection.channels, flat[~flat.all(axis=1)].mean(axis=0) > 0.1, "flat")

    def outliers() -> tuple[np.ndarray, int, int]:
        trials, channels = rejection.masks(variances.shape)
        kept = np.outer(trials, channels)
        low, high = np.percentile(variances[kept], [10, 90]) if kept.any() else (0, 0)
        return kept & (variances > np.maximum(high + 3 * (high - low), own_limits)), trials.sum(), channels.sum()

    if not outliers_too:
        return rejection
    if noise is not None:
        # The percentiles below miss these where they are over a tenth of the cap.
        _note(rejection.channels, noise > _NOISY * np.median(noise[noise > 0]), "noisy")
    above, _, n_channels = outliers()
    _note(rejection.trials, above.sum(axis=1) > max(1, n_channels / 5), "artifact on many channels")
    for _ in range(_ROUNDS):
        above, n_trials, _ = outliers()
        counts = above.sum(axis=0)
        _note(rejection.channels, (counts > 0.1 * counts.sum()) & (counts > max(2, 0.1 * n_trials)), "often noisy")
        _note(rejection.trials, outliers()[0].any(axis=1), "artifact on a few channels")
    return rejection
