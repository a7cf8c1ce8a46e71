"""From recordings to a model, by whichever method."""

from collections.abc import Mapping, Sequence
from typing import Any

from threadpoolctl import threadpool_limits

from bbci_online.calibration.imagery import calibrate_imagery
from bbci_online.calibration.job import Calibration, Job, Progress
from bbci_online.calibration.methods.registry import find_method
from bbci_online.calibration.readiness import calibrate_readiness
from bbci_online.calibration.settings import TrainingSettings
from bbci_online.calibration.uncued import calibrate_starter, calibrate_target
from bbci_online.classifiers.registry import make_classifier
from bbci_online.decoding.model import Model
from bbci_online.eeg.recording import Recording
from bbci_online.errors import BbciError, listing, unknown
from bbci_online.settings import changed
from bbci_online.spatial.neighbours import FORMS

_ONLY_FOR = {
    "target": ("spoc",),
    "disturbance": ("icsp",),
    "others": ("divcsp",),
    "groups": ("ensemble-csp", "two-step-csp"),
    "ar_features": ("ovr", "sim", "pairwise"),
}


def with_overrides(settings: TrainingSettings | None = None, /, **overrides: Any) -> TrainingSettings:
    """`settings` with the overrides that are not None."""
    given = {key: value for key, value in overrides.items() if value is not None}
    return changed(settings or TrainingSettings(), "Cannot train with these settings", **given)


def check(settings: TrainingSettings) -> TrainingSettings:
    """Refuses what can be refused before any file is read."""
    find_method(settings.method)
    make_classifier(settings.classifier)
    if settings.patch_form not in (None, *FORMS):
        raise unknown("patch form", str(settings.patch_form), FORMS)
    for key, methods in _ONLY_FOR.items():
        if getattr(settings, key) and settings.method not in methods:
            raise BbciError(f"'{key}' has no effect on '{settings.method}'. Leave it out, or use: {listing(methods)}.")
    return settings


def train(
    recordings: Sequence[Recording],
    classes: Mapping[str, str] | None = None,
    method: str | None = None,
    *,
    band: tuple[float, float] | None = None,
    interval: tuple[float, float] | None = None,
    disturbance: Sequence[Recording] = (),
    others: Sequence[Recording] = (),
    **settings: Any,
) -> Model:
    """Calibrates a model. `classes` gives each class's marker; `settings` are the keys of a decoder config."""
    if not all(isinstance(item, Recording) for item in (*recordings, *disturbance, *others)):
        raise BbciError("train takes lists of recordings, not of file names. Open each with read_recording.")
    names = {"disturbance": [item.name for item in disturbance], "others": [item.name for item in others]}
    chosen = with_overrides(with_overrides(**settings), method=method, band_hz=band, interval_s=interval, **names)
    return calibrate(recordings, classes, chosen, disturbance=disturbance, others=others).model


def calibrate(
    recordings: Sequence[Recording],
    classes: Mapping[str, str] | None,
    settings: TrainingSettings,
    progress: Progress = lambda share, doing: None,
    disturbance: Sequence[Recording] = (),
    others: Sequence[Recording] = (),
) -> Calibration:
    job = Job(recordings, classes, check(settings), progress, disturbance, others)
    if not recordings:
        raise BbciError("There is nothing to train on. Give at least one recording.")
    # The matrices are small: more threads only take cores from the live loop.
    with threadpool_limits(1):
        if settings.target:
            return calibrate_target(job, settings.target)
        if uncued := {"starter": calibrate_starter, "readiness": calibrate_readiness}.get(settings.method):
            return uncued(job)
        return calibrate_imagery(job, find_method(settings.method))
