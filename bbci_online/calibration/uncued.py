"""Calibration on continuous EEG, with no cues: the starter model, and SPoC with a target channel."""

from dataclasses import replace
from typing import Any

import numpy as np
from sklearn.linear_model import Ridge

from bbci_online.calibration.artifacts import without_artifacts
from bbci_online.calibration.channels import training_channels
from bbci_online.calibration.cues import Cue, consecutive
from bbci_online.calibration.job import Calibration, Job
from bbci_online.calibration.learnt import Learnt, power_bank
from bbci_online.calibration.prior import BANDS, Prior
from bbci_online.calibration.recipe import FOLDS
from bbci_online.calibration.trials import BROAD_BAND, IMAGERY, Trials
from bbci_online.eeg.channels import match_channels
from bbci_online.eeg.recording import Recording
from bbci_online.errors import BbciError, listing
from bbci_online.spatial.spoc import SPoC

_STARTER_PIECES, _TARGET_PIECES = 300, 2000
_LEAST_STARTER_PIECES = 2


def _fields(trials: Trials, learnt: Learnt, centre: np.ndarray) -> dict[str, Any]:
    banks = [bank.model_dump() for bank in learnt.banks]
    return {
        "channels": trials.channels,
        "banks": banks,
        "weights": learnt.weights.tolist(),
        "pooled_mean": centre.tolist(),
    }


def calibrate_starter(job: Job) -> Calibration:
    settings = job.settings.model_copy(update={"interval_s": IMAGERY})
    codes = {name: str(code) for name, code in (job.classes or {"left": "left", "right": "right"}).items()}
    codes = {name: code for name, code in codes.items() if name in (settings.use_classes or codes)}
    channels, warnings = training_channels(job.recordings, settings, motor_only=True)
    job.warnings.extend(warnings)
    job.progress(0.0, "Fitting the starter model")
    trials, rejection = without_artifacts(
        Trials.cut(consecutive(job.recordings, IMAGERY, _STARTER_PIECES), channels, settings), settings
    )
    if not Prior.sign(trials.channels, list(codes)) or len(trials) < _LEAST_STARTER_PIECES:
        raise BbciError(
            "The starter model tells the classes 'left' and 'right' apart, and needs 10 s of clean EEG from C3 and C4. "
            f"Here the classes are {listing(codes)}, and the channels {listing(trials.channels, limit=8)}. "
            "Correct the names, or calibrate with --method auto."
        )
    prior, rows = Prior.for_person(job.recordings), np.arange(len(trials))
    learnt = prior.fitted(trials, IMAGERY, rows, list(codes))
    centre = learnt.live_features(trials, IMAGERY, rows, settings.window_ms / 1000).mean(axis=(0, 1))
    findings = {
        "classes": tuple(codes),
        "band_hz": (BANDS[0][0], BANDS[-1][1]),
        "interval_s": IMAGERY,
        "trials": {"unlabelled": len(trials)},
        "chosen": {"prior_without": prior.left_out} if prior.left_out else {},
    }
    return job.finish(findings | rejection.findings(), _fields(trials, learnt, centre) | {"classes": codes})


def _target_mean(recording: Recording, cue: Cue, name: str, window_s: float) -> float:
    column = match_channels([name], recording.channel_names)[0]
    return float(recording.around(cue.sample, 0, round(window_s * recording.sfreq))[:, column].mean())


def calibrate_target(job: Job, name: str) -> Calibration:
    """The output estimates the target, in its own unit, from log-variances."""
    interval, band = (0.0, job.settings.window_ms / 1000), job.settings.band_hz or BROAD_BAND
    settings = job.settings.model_copy(
        update={"interval_s": interval, "exclude_channels": (*job.settings.exclude_channels, name)}
    )
    channels, warnings = training_channels(job.recordings, settings)
    job.warnings.extend(warnings)
    job.progress(0.0, "Following the target")
    pieces = consecutive(job.recordings, interval, _TARGET_PIECES)
    target = np.array([_target_mean(recording, cue, name, interval[1]) for recording, cue in pieces])
    # A strong target is a strong rhythm, which must not pass for an artifact.
    lenient = settings.model_copy(update={"reject_artifacts": False})
    trials, rejection = without_artifacts(Trials.cut(pieces, channels, settings), lenient)
    target = np.delete(target, list(rejection.trials))
    rows = np.flatnonzero(np.isfinite(target))
    if len(rows) < 2 * FOLDS:
        raise BbciError(f"There are only {len(rows)} windows with a value of '{name}'. Record a minute or more.")

    def learn(train: np.ndarray) -> Learnt:
        spatial = SPoC(2 * (settings.filters_per_class or 2)).fit(
            trials.covariances(band, interval)[train], target[train]
        )
        bank = power_bank(band, spatial.filters_)
        line = Ridge().fit(trials.features(bank, interval, train), target[train])
        return Learnt([bank], line.coef_[None], np.array([line.intercept_]))

    learnt, correlation = learn(rows), None
    if settings.cross_validate:
        held_out = [
            learn(np.setdiff1d(rows, test)).outputs(trials, interval, test) for test in np.array_split(rows, FOLDS)
        ]
        correlation = np.corrcoef(np.concatenate(held_out)[:, 0], target[rows])[0, 1]
    centre = learnt.features(trials, interval, rows).mean(axis=0)
    findings = {
        "classes": (),
        "band_hz": band,
        "interval_s": interval,
        "trials": {"windows": len(rows)},
        "chosen": {"target": name},
        "correlation": correlation,
    }
    offsets = (learnt.weights @ centre + learnt.intercepts).tolist()
    fields = _fields(trials, learnt, centre) | {
        "kind": "continuous",
        "classes": {},
        "offsets": offsets,
        "adaptation_rate": 0,
    }
    return replace(job, settings=settings).finish(findings | rejection.findings(), fields)
