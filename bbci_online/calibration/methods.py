"""The methods that `--method` and the console offer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from bbci_online.calibration.settings import TrainingSettings
from bbci_online.eeg.positions import grid_points
from bbci_online.errors import unknown
from bbci_online.spatial.base import SpatialFilter
from bbci_online.spatial.csp import CSP
from bbci_online.spatial.patches import CSPPatches


@dataclass(frozen=True)
class Method:
    summary: str
    build: Callable[[Sequence[str], int, TrainingSettings], SpatialFilter]
    """Makes the estimator from the channel names, the number of training trials and the settings."""


def _csp(channels: Sequence[str], n_trials: int, settings: TrainingSettings) -> SpatialFilter:
    return CSP(settings.filters_per_class)


def _patches(channels: Sequence[str], n_trials: int, settings: TrainingSettings) -> SpatialFilter:
    return CSPPatches(channels, settings.patch_centres, settings.patch_form, settings.filters_per_class)


def _by_trial_count(channels: Sequence[str], n_trials: int, settings: TrainingSettings) -> SpatialFilter:
    csp_would_overfit = n_trials < 2 * len(channels)
    return (_patches if csp_would_overfit and grid_points(channels) else _csp)(channels, n_trials, settings)


METHODS = {
    "csp": Method("Common Spatial Patterns on all channels", _csp),
    "cspp": Method("CSP patches, for few trials; needs 10-20 channel names", _patches),
    "auto": Method("patches with fewer than two trials per channel, else CSP", _by_trial_count),
}


def find_method(name: str) -> Method:
    if name not in METHODS:
        raise unknown("method", name, METHODS)
    return METHODS[name]
