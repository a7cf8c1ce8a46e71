"""One subject and one method: train on all runs but one, and replay that one, each in turn."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from sklearn.metrics import roc_auc_score

from bbci_online.calibration.cues import find_cues, resolve_classes
from bbci_online.calibration.prior import fingerprint
from bbci_online.calibration.settings import TrainingSettings
from bbci_online.calibration.summary import chance_limit
from bbci_online.calibration.training import calibrate
from bbci_online.classifiers.readouts import decide
from bbci_online.decoding.model import Model
from bbci_online.decoding.offline import decode_recording
from bbci_online.dsp.statistics import bits_per_decision
from bbci_online.eeg.recording import Recording
from bbci_online.errors import BbciError, describe
from bbci_online.evaluation.cohort import Subject
from bbci_online.files.reading import open_recordings
from bbci_online.settings import Settings

DECISION_S = (1.25, 3.5)
_CHANCE_LEVEL = 0.05


class Result(Settings):
    subject: str
    method: str
    trials: int = 0
    accuracy: float | None = None
    auc: float | None = None
    itr_bits_per_min: float | None = None
    chance_limit: float | None = None
    error: str | None = None


def trial_outputs(model: Model, recording: Recording, adapt: bool) -> tuple[np.ndarray, np.ndarray]:
    """Each trial's mean output over the steps that end within `DECISION_S`, and its class."""
    ends, outputs = decode_recording(model, recording, adapt)
    means, labels = [], []
    for cue in find_cues(recording, model.classes, DECISION_S[1]):
        times, stop = (ends - cue.sample) / recording.sfreq, min(DECISION_S[1], cue.length_s)
        if (within := (times >= min(DECISION_S[0], stop - 0.25)) & (times <= stop)).any():
            means.append(outputs[within].mean(axis=0))
            labels.append(list(model.classes).index(cue.class_name))
    return np.reshape(means, (len(means), outputs.shape[1])), np.array(labels, int)


def _halves(recording: Recording, classes: Mapping[str, str]) -> list[Recording]:
    """A single run is cut a little before its middle cue."""
    cues = find_cues(recording, classes, DECISION_S[1])
    cut, samples = max(0, cues[len(cues) // 2].sample - round(recording.sfreq)), recording.samples[:]
    first = tuple(marker for marker in recording.markers if marker.sample < cut)
    second = tuple(replace(marker, sample=marker.sample - cut) for marker in recording.markers if marker.sample >= cut)
    return [
        replace(recording, samples=samples[:cut], markers=first),
        replace(recording, samples=samples[cut:], markers=second),
    ]


def _evaluate(subject: Subject, settings: TrainingSettings, adapt: bool) -> Result:
    recordings: Sequence[Recording] = open_recordings(subject.files)
    classes, own = resolve_classes(recordings, subject.classes), set(map(fingerprint, recordings))
    recordings = [recording for recording in recordings if len(find_cues(recording, classes, DECISION_S[1])) > 1]
    if not recordings:
        raise BbciError("No recording has trials of these classes. Check the files and --classes.")
    recordings = _halves(recordings[0], classes) if len(recordings) == 1 else recordings
    disturbance, others = (
        open_recordings([Path(name) for name in names]) for names in (settings.disturbance, settings.others)
    )
    # One config serves the whole cohort, so it may list this very subject, test runs and all.
    others = [other for other in others if fingerprint(other) not in own]
    quick, tested, paces = settings.model_copy(update={"cross_validate": False}), [], []
    for test in recordings:
        training = [recording for recording in recordings if recording is not test]
        model = calibrate(training, classes, quick, disturbance=disturbance, others=others).model
        if model.kind != "imagery":
            raise BbciError(f"'{settings.method}' does not classify cued trials. Compare another method.")
        tested.append(trial_outputs(model, test, adapt))
        paces += (np.diff([cue.sample for cue in find_cues(test, classes, DECISION_S[1])]) / test.sfreq).tolist()
    outputs, labels = map(np.concatenate, zip(*tested, strict=True))
    accuracy, n_classes = float(np.mean(decide(outputs) == labels)), max(2, outputs.shape[1])
    sides = (
        [(labels == 1, outputs[:, 0])]
        if n_classes == 2
        else [(labels == label, outputs[:, label]) for label in np.unique(labels)]
    )
    return Result(
        subject=subject.name,
        method=settings.method,
        trials=len(labels),
        accuracy=accuracy,
        auc=np.mean([roc_auc_score(*side) for side in sides]),
        itr_bits_per_min=bits_per_decision(accuracy, n_classes) * 60 / np.mean(paces),
        chance_limit=chance_limit(len(labels), np.bincount(labels).max() / len(labels), _CHANCE_LEVEL),
    )


def evaluate_subject(subject: Subject, settings: TrainingSettings, adapt: bool) -> Result:
    """Never raises, so that one bad subject cannot stop a cohort."""
    try:
        return _evaluate(subject, settings, adapt)
    except Exception as error:
        return Result(subject=subject.name, method=settings.method, error=describe(error))
