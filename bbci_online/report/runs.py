"""A stored run, read back for its report."""

import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bbci_online.dsp.filters import filter_whole, high_pass, level
from bbci_online.dsp.statistics import POWER_FLOOR, signed_r2
from bbci_online.eeg.markers import HIT, MISS, TARGET, TIMEOUT, VOID
from bbci_online.eeg.recording import Recording
from bbci_online.errors import BbciError
from bbci_online.files.bids import RunFiles
from bbci_online.files.reading import open_recording
from bbci_online.files.results import RunResult, RunSettings, load_record
from bbci_online.tasks.basket import MIDDLE
from bbci_online.tasks.scoring import Score

_EMG_FROM_HZ = 20.0
_REACTION_S = 0.5


@dataclass(frozen=True)
class StoredRun:
    number: int
    files: RunFiles

    @cached_property
    def settings(self) -> RunSettings | None:
        return load_record(RunSettings, self.files.side("settings.json"))

    @cached_property
    def result(self) -> RunResult | None:
        return load_record(RunResult, self.files.side("result.json"))

    @property
    def score(self) -> Score | None:
        return self.result.score if self.result else None

    @property
    def title(self) -> str:
        return f"{self.number}: {self.score.task if self.score else self.files.task}"

    @cached_property
    def trace(self) -> np.ndarray:
        """Rows of time, the outputs, adaptive bias, the operator's bias and gain, and lag."""
        if not self.files.side("control.csv").is_file():
            return np.empty((0, 6))
        with warnings.catch_warnings(action="ignore"):
            rows = np.genfromtxt(
                self.files.side("control.csv"),
                delimiter=",",
                skip_header=1,
                ndmin=2,
                invalid_raise=False,
                encoding="utf-8",
            )
        return rows if rows.shape[1] >= 6 else np.empty((0, 6))

    @cached_property
    def recording(self) -> Recording | None:
        try:
            return open_recording(self.files.header)
        except BbciError:
            return None

    def trial_measures(self) -> list[tuple[str, dict[str, float]]]:
        """For each feedback trial with a class: the mean control value, the EMG's log power and the EOG's shift."""
        if not (recording := self.recording) or self.trace.shape[1] != 6 or not len(self.trace):
            return []
        measured, target, sfreq = [], None, recording.sfreq
        for marker in recording.markers:
            if marker.label.startswith(TARGET) or marker.label == VOID:
                target = None if marker.label in (VOID, TARGET + MIDDLE) else marker
            elif (
                target
                and marker.label in (HIT, MISS, TIMEOUT)
                and marker.sample - target.sample > _REACTION_S * sfreq + 8
            ):
                samples, skip = level(recording.samples[target.sample : marker.sample]), round(_REACTION_S * sfreq)
                steps = (self.trace[:, 0] >= target.sample / sfreq + _REACTION_S) & (
                    self.trace[:, 0] <= marker.sample / sfreq
                )
                values = {"": float(self.trace[steps, 1].mean()) if steps.any() else 0.0}
                for index in recording.indices_of("emg"):
                    muscle = filter_whole(high_pass(_EMG_FROM_HZ, sfreq), samples[:, [index]])[skip:]
                    values[recording.channel_names[index]] = float(np.log(muscle.var() + POWER_FLOOR))
                values |= {
                    recording.channel_names[index]: float(samples[skip:, index].mean())
                    for index in recording.indices_of("eog")
                }
                measured.append((target.label, values))
                target = None
        return measured


def explained_by(runs: list[StoredRun]) -> dict[str, float]:
    """r-squared with the target: of the control value, under the key "", and of each EMG and EOG channel."""
    trials = [trial for run in runs for trial in run.trial_measures()]
    targets = sorted({target for target, _ in trials}, key=lambda name: -sum(target == name for target, _ in trials))[
        :2
    ]
    trials = [trial for trial in trials if trial[0] in targets]
    if len(targets) < 2 or len(trials) < 8:
        return {}
    names = [name for name in trials[0][1] if all(name in values for _, values in trials)]
    table = np.array([[values[name] for name in names] for _, values in trials])
    return dict(
        zip(
            names,
            np.abs(signed_r2(table, np.array([target == targets[1] for target, _ in trials]))).tolist(),
            strict=True,
        )
    )
