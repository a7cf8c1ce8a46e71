"""Rejecting channels and trials by their variance. Labels play no part."""

from dataclasses import dataclass, field

import numpy as np

ARTIFACT_BAND = (5.0, 40.0)
_FLAT_UV2 = 0.5
_ROUNDS = 3


@dataclass
class Rejection:
    """The reason for each rejected index."""

    channels: dict[int, str] = field(default_factory=dict)
    trials: dict[int, str] = field(default_factory=dict)

    def masks(self, shape: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
        """Which trials and which channels are kept."""
        return ~np.isin(np.arange(shape[0]), list(self.trials)), ~np.isin(np.arange(shape[1]), list(self.channels))


def _note(reasons: dict[int, str], mask: np.ndarray, reason: str) -> None:
    for index in np.flatnonzero(mask):
        reasons.setdefault(int(index), reason)


def find_artifacts(variances: np.ndarray, outliers_too: bool = True) -> Rejection:
    """`variances` is (trials, channels) in squared microvolts. What is flat goes even without `outliers_too`."""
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
        return kept & (variances > high + 3 * (high - low)), trials.sum(), channels.sum()

    if not outliers_too:
        return rejection
    above, _, n_channels = outliers()
    _note(rejection.trials, above.sum(axis=1) > max(1, n_channels / 5), "artifact on many channels")
    for _ in range(_ROUNDS):
        above, n_trials, _ = outliers()
        counts = above.sum(axis=0)
        _note(rejection.channels, (counts > 0.1 * counts.sum()) & (counts > max(2, 0.1 * n_trials)), "often noisy")
        _note(rejection.trials, outliers()[0].any(axis=1), "artifact on a few channels")
    return rejection
