"""A recorded participant: real EEG that answers each intent with one of that person's trials."""

from collections import deque
from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np

from bbci_online.calibration.cues import all_cues
from bbci_online.dsp.filters import filter_whole, high_pass
from bbci_online.dsp.steps import StepGrid
from bbci_online.eeg.channels import match_channels
from bbci_online.eeg.markers import Marker
from bbci_online.eeg.recording import Recording
from bbci_online.eeg.stream import StreamDescription
from bbci_online.errors import BbciError
from bbci_online.simulation.mind import Intent

_TRIAL_S, _REST_S, _FADE_S = 4.0, 1.5, 0.12
# A trial that continues another starts this late, where its imagery is under way.
_UNDER_WAY_S = 1.0


class OutOfTrials(Exception):
    pass


class RecordedBrain:
    """No trial is used twice. The rest before the cues fills the pauses, and may come again."""

    def __init__(self, recordings: Sequence[Recording], classes: Mapping[str, str], seed: int | None = None) -> None:
        first, rng = recordings[0], np.random.default_rng(seed)
        if any(recording.sfreq != first.sfreq for recording in recordings):
            raise BbciError("The recordings of a recorded participant must have the same rate. Leave the others out.")
        self.description = StreamDescription(f"recorded-{first.name}", first.sfreq, first.channels, "simulation")
        self._grid, self._intent = StepGrid(first.sfreq), Intent()
        self._trials: dict[str, deque[np.ndarray]] = {name: deque() for name in classes}
        cues, rests, lead = all_cues(recordings, classes, _TRIAL_S), [], round(_REST_S * first.sfreq)
        for recording, cue in (cues[index] for index in rng.permutation(len(cues))):
            rows = recording.around(cue.sample, 2 * lead, round(min(cue.length_s, _TRIAL_S) * first.sfreq))
            # Without their offsets and drifts, pieces meet at the same level.
            rows = filter_whole(
                high_pass(1.0, first.sfreq), rows[:, match_channels(first.channel_names, recording.channel_names)]
            )
            rests.append(rows[lead : 2 * lead])
            self._trials[cue.class_name].append(rows[2 * lead :])
        self._rests, self._fade = cycle(rests), round(_FADE_S * first.sfreq)
        self._ahead = next(self._rests)

    def intend(self, intent: Intent) -> None:
        previous, self._intent = self._intent, intent
        if intent != previous and (intent.imagine or previous.imagine):
            self._join(0.0)

    def _join(self, skip_s: float) -> None:
        """An equal-power cross-fade keeps the band power steady."""
        name = self._intent.imagine
        if name in self._trials and not self._trials[name]:
            raise OutOfTrials(f"The recorded participant has no unused trial of '{name}' left, so the run ends.")
        piece = self._trials[name].popleft() if name in self._trials else next(self._rests)
        piece = piece[min(round(skip_s * self.description.sfreq) * (name in self._trials), len(piece) // 2) :].copy()
        angles = np.linspace(0, np.pi / 2, self._fade)[:, None]
        piece[: self._fade] = np.cos(angles) * self._ahead[: self._fade] + np.sin(angles) * piece[: self._fade]
        self._ahead = piece

    def step(self) -> tuple[np.ndarray, list[Marker]]:
        size = self._grid.samples_to_next_step
        if len(self._ahead) < size + self._fade:
            self._join(_UNDER_WAY_S)
        self._grid.advance(size)
        samples, self._ahead = self._ahead[:size], self._ahead[size:]
        return samples, []
