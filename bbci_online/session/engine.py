"""The processing loop: one step per 40 ms of samples."""

import logging
import math
import time
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from bbci_online.decoding.decoder import Decoder
from bbci_online.decoding.offline import mark_if_cue
from bbci_online.dsp.steps import StepGrid, to_steps
from bbci_online.eeg.markers import ADAPT, BOOKKEEPING, GAP, Marker, marker_key
from bbci_online.errors import BbciError
from bbci_online.files.recorder import Recorder
from bbci_online.session.controls import Controls, Display, Status
from bbci_online.session.feed import Piece
from bbci_online.session.sources import Source
from bbci_online.simulation.mind import Intent, Mind
from bbci_online.tasks.base import Event, Task

if TYPE_CHECKING:
    from bbci_online.session.publisher import Publisher

_log = logging.getLogger(__name__)
SILENT_S = 0.8
_READ_S = 0.1
_PAUSED = "Paused"


@dataclass(frozen=True)
class Plan:
    """What a run consists of. With neither task nor decoder, it only records."""

    task: Task | None = None
    decoder: Decoder | None = None
    cue_classes: Mapping[str, str] = field(default_factory=dict)
    """Class by marker key, where the task follows a marker stream."""
    duration_s: float = math.inf
    patience_s: float = math.inf
    """How long a task waits for a usable signal before it gives up."""
    hurry: bool = False


class Engine:
    """One run. Its samples count from 0 at the start of its recording."""

    def __init__(
        self,
        source: Source,
        plan: Plan,
        controls: Controls,
        display: Display,
        recorder: Recorder | None = None,
        publisher: "Publisher | None" = None,
    ) -> None:
        self._source, self._plan, self._task, self._decoder = source, plan, plan.task, plan.decoder
        self._controls, self._display, self._recorder, self._publisher = controls, display, recorder, publisher
        self._sfreq = source.description.sfreq
        self._grid = StepGrid(self._sfreq)
        self._mind = Mind()
        self._markers_seen = len(source.feed.markers)
        self._waiting_markers: list[Marker] = []
        self._step_ends: deque[int] = deque(maxlen=to_steps(60))
        self._recorded_controls = {"bias": 0.0, "gain": 1.0, "adaptation": 1.0, "paused": 0.0}
        self._first_bias = self._decoder.bias if self._decoder else np.zeros(1)
        self._status = Status(self._task.snapshot(), self._task.score()) if self._task else Status()
        self._stamp, self._faulty_steps, self._origin = 0.0, 0, 0

    def run(self) -> None:
        """Returns when the task or the duration is over, the operator stops it, or a replay ends."""
        limit = self._plan.duration_s * self._sfreq
        self._origin = self._source.feed.attach(self._recorder, round(limit) if limit < math.inf else limit)
        self._display.trace.clear()
        self._show()
        if self._recorder and self._decoder:
            outputs = self._decoder.model.output_names
            self._recorder.begin_trace(
                ["time", *outputs, *(f"{name}_bias" for name in outputs), "operator_bias", "operator_gain", "lag_ms"]
            )
        try:
            self._source.start()
            self._loop(limit)
            if self._task and not self._task.done:
                self._emit(self._task.interrupt())
        finally:
            self._source.feed.detach()
            self._source.tell(Intent(), self._stamp, hurry=False)

    def _loop(self, limit: float) -> None:
        started = time.monotonic()
        while not self._controls.stop.is_set() and not (self._task and self._task.done):
            if self._recorder and self._recorder.error:
                raise self._recorder.error
            wanted = round(min(self._grid.samples_to_next_step, limit - self._grid.count))
            if wanted <= 0:
                return
            piece = self._source.read(self._origin + self._grid.count, wanted, _READ_S)
            if piece:
                self._process(piece)
            elif self._is_over_without_data(time.monotonic() - started):
                return

    def _is_over_without_data(self, elapsed_s: float) -> bool:
        """The watchdog."""
        silent_s, description = min(self._source.feed.silent_s, elapsed_s), self._source.description
        if silent_s < (SILENT_S if self._grid.count else 5 * SILENT_S):
            return False
        finite = description.origin == "replay" or bool(self._plan.cue_classes)
        if (self._source.is_gone and finite and (description.origin == "replay" or silent_s > 5)) or (
            elapsed_s > self._plan.duration_s and silent_s > 2
        ):
            return True
        # Recorded cues do not depend on anyone watching, so a mere delay spoils nothing there.
        self._hold(f"No data from '{description.name}'. Waiting for it.", void=not self._plan.cue_classes)
        if silent_s > self._plan.patience_s:
            raise BbciError(f"'{description.name}' sent nothing for {silent_s:.0f} s. Check the amplifier and its app.")
        return False

    def _process(self, piece: Piece) -> None:
        if (skipped := piece.start - self._origin - self._grid.count) > 0:
            self._skip(skipped)
        first, self._stamp = self._grid.count, piece.stamp
        gaps = self._take_markers(first + len(piece.samples))
        is_step = len(self._grid.advance(len(piece.samples))) > 0
        if gaps:
            _log.warning("Samples are missing at %.1f s of this run; the gap is marked.", gaps[0] / self._sfreq)
            self._emit(self._task.interrupt() if self._task else [])
        if self._decoder is None:
            if is_step:
                self._step(piece.samples[-1].tolist() if self._source.is_control else [0.0], piece)
            return
        for number, stretch in enumerate(np.split(piece.samples, [max(0, gap - first) for gap in gaps])):
            if number:
                self._decoder.restart()
            for output in self._decoder.process(stretch)[1]:
                self._step(output.tolist(), piece)

    def _skip(self, n_samples: int) -> None:
        _log.warning("Processing fell %.0f s behind, and resumes from the newest data.", n_samples / self._sfreq)
        self._grid.advance(n_samples)
        if self._decoder:
            self._decoder.restart(n_samples)
        self._emit(self._task.interrupt() if self._task else [])

    def _take_markers(self, stop: int) -> list[int]:
        """Acts on the incoming markers before sample `stop`, and returns the gaps among them."""
        arrived = self._source.feed.markers[self._markers_seen :]
        self._markers_seen += len(arrived)
        self._waiting_markers += [replace(marker, sample=marker.sample - self._origin) for marker in arrived]
        due = [marker for marker in self._waiting_markers if 0 <= marker.sample < stop]
        self._waiting_markers = [marker for marker in self._waiting_markers if marker.sample >= stop]
        for marker in due:
            if self._task and (class_name := self._plan.cue_classes.get(marker_key(marker.label))):
                self._task.cue(class_name)
            elif self._decoder and not self._task and self._controls.adapt:
                mark_if_cue(self._decoder, marker)
        return [marker.sample for marker in due if marker.label == GAP]

    def _step(self, output: list[float], piece: Piece) -> None:
        decoder, controls = self._decoder, self._controls
        if decoder and self._publisher:
            self._publisher.control(output, piece.stamp)
        lag_ms = 1000 * (time.perf_counter() - piece.arrived)
        self._step_ends.append(self._grid.count - 1)
        bias, gain = self._note_controls()
        steering = [gain * (value + bias) for value in output]
        shift = decoder.bias - self._first_bias if decoder else self._first_bias
        fault = decoder.fault if decoder else None
        self._faulty_steps = self._faulty_steps + 1 if fault else 0
        self._hold(_PAUSED if controls.paused else fault)
        if self._task:
            self._step_task(self._task, steering)
        if decoder and self._recorder:
            self._recorder.trace(
                [self._step_ends[-1] / self._sfreq, *output, *decoder.bias, bias, gain, round(lag_ms, 2)]
            )
        self._display.trace.append(steering)
        self._show(lag_ms=lag_ms, adaptive_bias=float(shift[0]), step=self._status.step + 1)

    def _step_task(self, task: Task, steering: list[float]) -> None:
        if self._faulty_steps > to_steps(min(self._plan.patience_s, 1e9)):
            raise BbciError(f"The run was given up. {self._decoder and self._decoder.fault}")
        if self._status.held:
            self._emit(task.interrupt())
        else:
            self._emit(task.step(steering))
        snapshot = task.snapshot()
        self._status = replace(self._status, snapshot=snapshot)
        if self._source.is_simulated:
            self._source.tell(self._mind.intent(snapshot), self._stamp, self._plan.hurry and not self._status.held)

    def _note_controls(self) -> tuple[float, float]:
        controls = self._controls
        now = {"bias": controls.bias, "gain": controls.gain, "adaptation": controls.adapt, "paused": controls.paused}
        for name, value in now.items():
            if value != self._recorded_controls[name]:
                self._emit([Event(f"{BOOKKEEPING}{name}={value:g}")])
        self._recorded_controls = now
        return now["bias"], now["gain"]

    def _hold(self, reason: str | None, void: bool = True) -> None:
        if reason == self._status.held:
            return
        if reason and reason != _PAUSED:
            _log.warning("%s", reason)
        if reason and void and self._task:
            self._emit(self._task.interrupt())
        self._show(held=reason)

    def _emit(self, events: list[Event]) -> None:
        now = max(0, self._grid.count - 1)
        for event in events:
            if self._recorder:
                self._recorder.mark(Marker(event.label, now))
            if self._publisher:
                self._publisher.marker(event.label, self._stamp)
            if event.adapt_steps and self._decoder and self._controls.adapt:
                first = self._step_ends[-min(event.adapt_steps, len(self._step_ends))]
                self._decoder.mark_trial(first, now)
                if self._recorder:
                    self._recorder.mark(Marker(ADAPT, first, now - first + 1))
        if events and self._task:
            self._status = replace(self._status, score=self._task.score())

    def _show(self, **changes: object) -> None:
        self._status = self._display.status = replace(self._status, **changes)  # type: ignore[arg-type]
