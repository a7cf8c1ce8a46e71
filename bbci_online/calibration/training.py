"""Automatic calibration, from recordings to a model and an honest accuracy."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import combinations, count
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from bbci_online.calibration import recipe
from bbci_online.calibration.artifacts import ARTIFACT_BAND, Rejection, find_artifacts
from bbci_online.calibration.channels import training_channels
from bbci_online.calibration.cues import resolve_classes
from bbci_online.calibration.methods import find_method
from bbci_online.calibration.settings import TrainingSettings
from bbci_online.calibration.summary import Maps, Summary, Validation
from bbci_online.calibration.trials import IMAGERY, Trials
from bbci_online.classifiers.lda import scaled_to_unit_means
from bbci_online.decoding.model import FilterBank, Model
from bbci_online.dsp.filters import ORDER
from bbci_online.dsp.statistics import POWER_FLOOR
from bbci_online.dsp.steps import STEP_S
from bbci_online.eeg.recording import Recording
from bbci_online.errors import BbciError, unknown
from bbci_online.settings import changed
from bbci_online.version import __version__

Progress = Callable[[float, str], None]
"""Gets the share done and what is going on; may raise `Cancelled`."""

LEAST_TRIALS = 5


@dataclass(frozen=True)
class Calibration:
    model: Model
    summary: Summary


def with_overrides(settings: TrainingSettings | None = None, **overrides: Any) -> TrainingSettings:
    """`settings` with the overrides that are not None."""
    given = {key: value for key, value in overrides.items() if value is not None}
    return changed(settings or TrainingSettings(), "Cannot train with these settings", **given)


def train(
    recordings: Sequence[Recording],
    classes: Mapping[str, str] | None = None,
    method: str | None = None,
    *,
    band: tuple[float, float] | None = None,
    interval: tuple[float, float] | None = None,
    **settings: Any,
) -> Model:
    """Calibrates a model. `classes` gives each class's marker; `settings` are the keys of a decoder config."""
    chosen = with_overrides(with_overrides(**settings), method=method, band_hz=band, interval_s=interval)
    return calibrate(recordings, classes, chosen).model


def calibrate(
    recordings: Sequence[Recording],
    classes: Mapping[str, str] | None,
    settings: TrainingSettings,
    progress: Progress = lambda share, doing: None,
) -> Calibration:
    find_method(settings.method)
    if not recordings:
        raise BbciError("There is nothing to train on. Give at least one recording.")
    codes = resolve_classes(recordings, classes)
    channels, warnings = training_channels(recordings, settings)
    # The matrices are small: more threads only take cores from the live loop.
    with threadpool_limits(1):
        progress(0.0, "Rejecting artifacts")
        trials, rejection = _clean(Trials.cut(recordings, codes, channels, settings), codes, settings)
        pairs = _pairs(trials, list(codes), settings, warnings)
        fit, validation = _fit_and_validate(trials, pairs, settings, progress)
        maps, (weights, centre) = Maps.of(trials, fit), _live_scale(trials, fit, settings.window_ms / 1000)
    if not validation.above_chance:
        warnings.append("The accuracy is within chance, so this model will probably give no control.")
    choice = fit.choice
    summary = Summary(
        method=settings.method,
        pair=choice.pair,
        band_hz=choice.band,
        interval_s=choice.interval,
        recordings=[recording.name for recording in recordings],
        trials={name: int(np.sum(trials.labels == name)) for name in codes},
        rejected_trials={index + 1: reason for index, reason in sorted(rejection.trials.items())},
        rejected_channels={channels[index]: reason for index, reason in rejection.channels.items()},
        validation=validation,
        warnings=[warning for recording in recordings for warning in recording.warnings] + warnings,
        maps=maps,
    )
    model = Model(
        method=settings.method,
        classes={name: codes[name] for name in choice.pair},
        channels=trials.channels,
        sfreq=recordings[0].sfreq,
        window_ms=settings.window_ms,
        interval_s=choice.interval,
        banks=[FilterBank(band_hz=choice.band, order=ORDER, filters=maps.filters)],
        weights=[weights.tolist()],
        pooled_mean=centre.tolist(),
        adaptation_rate=settings.adaptation_rate,
        accuracy=validation.accuracy,
        provenance={
            "software": f"bbci-online {__version__}",
            "created": datetime.now(UTC).isoformat(timespec="seconds"),
            "settings": settings.model_dump(mode="json"),
            **summary.model_dump(mode="json", include={"recordings", "trials", "validation"}),
        },
    )
    progress(1.0, "Done")
    return Calibration(model, summary)


def _clean(trials: Trials, codes: Mapping[str, str], settings: TrainingSettings) -> tuple[Trials, Rejection]:
    if not len(trials.labels):
        raise BbciError(
            f"No trial of {', '.join(codes)} lasts a second or more. Check that these markers are the cues."
        )
    variances = np.einsum("tcc->tc", trials.covariances(ARTIFACT_BAND, settings.interval_s or (0.5, IMAGERY[1])))
    rejection = find_artifacts(variances, settings.reject_artifacts)
    kept_trials, kept_channels = rejection.masks(variances.shape)
    if not kept_trials.any() or not kept_channels.any():
        raise BbciError("The EEG is flat, or not in microvolts, in all trials. Look at it with 'bbci info'.")
    return trials.keep(kept_trials, kept_channels), rejection


def _pairs(trials: Trials, names: list[str], settings: TrainingSettings, warnings: list[str]) -> list[recipe.Pair]:
    for name in settings.pair or ():
        if name not in names:
            raise unknown("class", name, names)
    counts = {name: int(np.sum(trials.labels == name)) for name in settings.pair or names}
    usable = [name for name in counts if counts[name] >= LEAST_TRIALS]
    if len(usable) < len(counts):
        found = ", ".join(f"{number} of '{name}'" for name, number in counts.items())
        problem = f"A class needs {LEAST_TRIALS} clean trials or more; there are {found}."
        if len(usable) < 2:
            raise BbciError(f"{problem} Record more, or add a recording.")
        warnings.append(problem)
    return list(combinations(usable, 2))


def _fit_and_validate(
    trials: Trials, pairs: list[recipe.Pair], settings: TrainingSettings, progress: Progress
) -> tuple[recipe.Fit, Validation]:
    rows = np.flatnonzero(np.isin(trials.labels, pairs))
    splits, ticks = recipe.folds(trials, rows), count(1)

    def fit(train_rows: np.ndarray, doing: str) -> recipe.Fit:
        total = (len(splits) + 1) * len(pairs) + 1
        return recipe.fit(trials, train_rows, pairs, settings, lambda: progress(next(ticks) / total, doing))

    final = fit(rows, "Choosing classes, band, interval and filters")
    is_right = [
        fit(train_rows, f"Cross-validating, fold {number} of {len(splits)}").is_right(trials, test_rows)
        for number, (train_rows, test_rows) in enumerate(splits, 1)
    ]
    counts = [np.sum(trials.labels == name) for name in final.choice.pair]
    return final, Validation.of(np.concatenate(is_right), max(counts) / sum(counts))


def _live_scale(trials: Trials, fit: recipe.Fit, window_s: float) -> tuple[np.ndarray, np.ndarray]:
    """Weights and centre for the live window, whose log-variance is on average lower than a whole trial's."""
    power = (fit.spatial.filters_.T @ trials.filtered(fit.choice.band)) ** 2
    window, step = round(window_s * trials.sfreq), round(STEP_S * trials.sfreq)
    features = np.zeros(power.shape[:2])
    for row, span in enumerate(trials.spans(fit.choice.interval)):
        stops = range(min(span.start + window, span.stop), span.stop + 1, step)
        windows = np.array([power[row, :, stop - window : stop].mean(axis=1) for stop in stops])
        features[row] = np.log(np.maximum(windows, POWER_FLOOR)).mean(axis=0)
    return scaled_to_unit_means(
        fit.classifier.coef_, *(features[trials.labels == name].mean(axis=0) for name in fit.choice.pair)
    )
