"""Calibration on self-paced key presses (the Berlin BCI paper, section 2.3)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from bbci_online.calibration.artifacts import find_artifacts
from bbci_online.calibration.channels import training_channels
from bbci_online.calibration.cues import resolve_classes
from bbci_online.calibration.job import Calibration, Job
from bbci_online.calibration.maps import ReadinessMaps
from bbci_online.calibration.recipe import FOLDS
from bbci_online.calibration.repeats import REPEAT, RepeatFinder
from bbci_online.calibration.summary import Validation
from bbci_online.classifiers.base import LinearClassifier
from bbci_online.classifiers.registry import make_classifier
from bbci_online.decoding.banks import PotentialBank
from bbci_online.dsp import slow_potential
from bbci_online.dsp.filters import level
from bbci_online.dsp.statistics import POWER_FLOOR
from bbci_online.eeg.channels import match_channels
from bbci_online.eeg.markers import GAP, class_lookup, marker_key
from bbci_online.eeg.recording import Recording
from bbci_online.errors import BbciError

JITTER_S = (-0.15, -0.05)
TIMES_S = np.arange(-15, 6) * 0.04
PERCENTILES = (10, 20, 30, 50, 70, 80, 90)
_TESTED = int(np.abs(TIMES_S - slow_potential.BEFORE_EMG_S).argmin())
_ERP_TIMES_S = np.arange(-50, 16) * 0.02
_LEAST_PRESSES = 10
# Where rest is sampled, as shares of the pause before a press. A longer pause counts as this long.
_REST_SHARES, _LONGEST_PAUSE_S = np.array([0.7, 0.45]), 4.0


@dataclass(frozen=True)
class _Press:
    recording: Recording
    sample: int
    label: int
    pause_s: float

    def windows(self, channels: Sequence[str], ends_s: Sequence[float] | np.ndarray) -> np.ndarray:
        """(ends, samples, channels)."""
        sfreq = self.recording.sfreq
        size, stops = round(slow_potential.WINDOW_S * sfreq), np.rint(np.multiply(ends_s, sfreq)).astype(int) + 1
        rows = self.recording.around(self.sample, size - stops.min(), stops.max())
        samples = level(rows[:, match_channels(channels, self.recording.channel_names)])
        return np.array([samples[stop : stop + size] for stop in stops - stops.min()])

    def potentials(self, channels: Sequence[str], ends_s: Sequence[float] | np.ndarray) -> np.ndarray:
        """(ends, features), ordered as the live decoder orders them."""
        windows = self.windows(channels, ends_s)
        points = slow_potential.kernel(self.recording.sfreq, windows.shape[1]) @ windows
        return points.transpose(0, 2, 1).reshape(len(windows), -1)

    def muscle(self, channels: Sequence[str], ends_s: Sequence[float] | np.ndarray) -> np.ndarray:
        changes = np.diff(self.windows(channels, ends_s), axis=1)[:, -round(0.06 * self.recording.sfreq) :]
        return np.log((changes**2).mean(axis=1) + POWER_FLOOR)

    def erp(self, channels: Sequence[str]) -> np.ndarray:
        sfreq = self.recording.sfreq
        at, reach = np.rint((_ERP_TIMES_S - _ERP_TIMES_S[0]) * sfreq).astype(int), max(1, round(0.04 * sfreq))
        rows = self.recording.around(self.sample, round(-_ERP_TIMES_S[0] * sfreq) + reach // 2, round(0.4 * sfreq))
        samples = level(rows[:, match_channels(channels, self.recording.channel_names)])
        course = np.array([samples[start : start + reach].mean(axis=0) for start in at])
        return (course - course[:10].mean(axis=0)).T


def _presses(recordings: Sequence[Recording], codes: Mapping[str, str]) -> list[_Press]:
    lookup, names, presses = class_lookup(codes), list(codes), []
    for recording in recordings:
        previous = whole_since = 0
        for marker in sorted(recording.markers, key=lambda marker: marker.sample):
            if marker.label == GAP:
                whole_since = marker.sample
            elif name := lookup.get(marker_key(marker.label)):
                pause_s = min(_LONGEST_PAUSE_S, (marker.sample - previous) / recording.sfreq)
                if (marker.sample - whole_since) / recording.sfreq > slow_potential.WINDOW_S + _REST_SHARES[
                    0
                ] * pause_s:
                    presses.append(_Press(recording, marker.sample, names.index(name), pause_s))
                previous = marker.sample
    return presses


def _require_enough(presses: Sequence[_Press], names: Sequence[str]) -> None:
    counts = np.bincount([press.label for press in presses], minlength=2)
    if len(names) != 2 or counts.min() < _LEAST_PRESSES:
        found = ", ".join(f"{count} of '{name}'" for name, count in zip(names, counts, strict=False))
        raise BbciError(
            f"The readiness potential needs two classes with {_LEAST_PRESSES} clean key presses each; there are "
            f"{found}. Record the paradigm 'tapping', or name the response markers with --classes."
        )


def _fit(name: str, windows: np.ndarray, labels: np.ndarray) -> LinearClassifier:
    """From (presses, windows, features), and a label for each press or for each window."""
    return make_classifier(name).fit(np.concatenate(windows), np.broadcast_to(labels, windows.shape[:2]).ravel())


def _held_out(name: str, windows: np.ndarray, labels: np.ndarray, sliding: np.ndarray) -> np.ndarray:
    """(presses, times). Folds are runs of presses, so all windows of one press stay together."""
    outputs = np.zeros(sliding.shape[:2])
    for test in np.array_split(np.arange(len(windows)), FOLDS):
        classifier = _fit(name, np.delete(windows, test, axis=0), np.delete(labels, test, axis=0))
        outputs[test] = sliding[test] @ classifier.coef_[0] + classifier.intercept_[0]
    return outputs


def calibrate_readiness(job: Job) -> Calibration:
    settings, codes = job.settings, resolve_classes(job.recordings, job.classes)
    channels, warnings = training_channels(job.recordings, settings)
    job.warnings.extend(warnings)
    job.progress(0.0, "Rejecting artifacts")
    presses = _presses(job.recordings, codes)
    _require_enough(presses, list(codes))
    rejection = find_artifacts(
        np.array([press.windows(channels, [0])[0].var(axis=0) for press in presses]), settings.reject_artifacts
    )
    rejection.names, channels = (
        channels,
        [name for index, name in enumerate(channels) if index not in rejection.channels],
    )
    repeats = RepeatFinder()
    for index, press in enumerate(presses):
        rows = press.recording.around(press.sample, second := round(press.recording.sfreq), second)
        if repeats.is_repeat(rows[:, match_channels(channels, press.recording.channel_names)], second, second):
            rejection.trials[index] = REPEAT
    presses = [press for index, press in enumerate(presses) if index not in rejection.trials]
    _require_enough(presses, list(codes))
    labels = np.array([[press.label] for press in presses])

    job.progress(0.2, "Computing the slow potentials")
    ends = [np.concatenate([JITTER_S, -press.pause_s * _REST_SHARES, TIMES_S]) for press in presses]
    features = np.array([press.potentials(channels, own) for press, own in zip(presses, ends, strict=True)])
    jittered, with_rest, sliding = features[:, :2], features[:, :4], features[:, 4:]
    moving = np.tile([1, 1, 0, 0], (len(presses), 1))
    job.progress(0.5, "Cross-validating")
    outputs = {"EEG": _held_out(settings.classifier, jittered, labels, sliding)}
    for kind, measure in (("emg", _Press.muscle), ("eog", _Press.potentials)):
        shared = set.intersection(
            *({item.channels[index].name for index in item.indices_of(kind)} for item in job.recordings)
        )
        if shared:
            values = np.array([measure(press, sorted(shared), [*JITTER_S, *TIMES_S]) for press in presses])
            outputs[kind.upper()] = _held_out("lda", values[:, :2], labels, values[:, 2:])
    job.progress(0.8, "Fitting the classifiers")
    side, movement = _fit(settings.classifier, jittered, labels), _fit(settings.classifier, with_rest, moving)
    by_class = {name: labels[:, 0] == label for label, name in enumerate(codes)}
    traces = {name: outputs["EEG"][rows] for name, rows in by_class.items()}
    traces["movement detector"] = _held_out(settings.classifier, with_rest, moving, sliding)
    erps = np.array([press.erp(channels) for press in presses])
    maps = ReadinessMaps(
        channels=channels,
        erp_times_s=_ERP_TIMES_S.round(3).tolist(),
        erps_uv={name: erps[rows].mean(axis=0).round(2).tolist() for name, rows in by_class.items()},
        weights=side.coef_.reshape(len(channels), -1).tolist(),
        times_s=TIMES_S.round(3).tolist(),
        errors={kind: ((values > 0) != labels).mean(axis=0).tolist() for kind, values in outputs.items()},
        percentiles={
            name: np.percentile(values, PERCENTILES, axis=0).round(3).tolist() for name, values in traces.items()
        },
    )
    findings = {
        "classes": tuple(codes),
        "band_hz": slow_potential.BAND_HZ,
        "interval_s": JITTER_S,
        "trials": {name: int(rows.sum()) for name, rows in by_class.items()},
        "chosen": {"tested": "120 ms before the press"},
        "validation": Validation.of((outputs["EEG"][:, _TESTED] > 0) == labels[:, 0], labels[:, 0]),
        "readiness": maps,
    }
    model = {
        "kind": "readiness",
        "classes": codes,
        "channels": channels,
        "window_ms": 1000 * slow_potential.WINDOW_S,
        "banks": [PotentialBank(filters=np.eye(len(channels)).tolist())],
        "weights": [side.coef_[0].tolist(), movement.coef_[0].tolist()],
        "offsets": [side.intercept_[0], movement.intercept_[0]],
        "pooled_mean": [0.0] * features.shape[2],
        "adaptation_rate": 0,
    }
    return job.finish(findings | rejection.findings(), model)
