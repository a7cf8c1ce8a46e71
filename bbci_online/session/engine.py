"""The processing loop: one step per 40 ms of samples."""

import logging
import math
import time
from collections import deque
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from bbci_online.decoding.decoder import WARM_UP_S, Decoder
from bbci_online.decoding.offline import mark_if_cue
from bbci_online.dsp.steps import STEP_S, StepGrid, to_steps
from bbci_online.eeg.markers import ADAPT, BOOKKEEPING, GAP, HIT, MISS, MODEL, TARGET, Marker, marker_key
from bbci_online.errors import BbciError
from bbci_online.files.recorder import Recorder
from bbci_online.session.coach import Coach
from bbci_online.session.controls import PAUSED, Controls, Display, Status
from bbci_online.session.feed import Outputs, Piece
from bbci_online.session.plan import Plan
from bbci_online.session.sources import Source
from bbci_online.session.watchdog import Watchdog
from bbci_online.simulation.mind import EEG_DELAY_S, Intent, Mind
from bbci_online.simulation.recorded import OutOfTrials
from bbci_online.tasks.base import Event, Phase, Snapshot, Task

if TYPE_CHECKING:
    from bbci_online.session.publisher import Publisher

_log = logging.getLogger(__name__)
_READ_S = 0.1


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
        self._watchdog = Watchdog(source, plan)
        self._mind = Mind(0.0 if source.is_control else EEG_DELAY_S)
        self._markers_seen = len(source.feed.markers)
        self._waiting_markers: list[Marker] = []
        self._step_ends: deque[int] = deque(maxlen=to_steps(60))
        self._recorded_controls = {"bias": 0.0, "gain": 1.0, "adaptation": 1.0, "paused": 0.0, "fault": 0.0}
        self._status = Status(self._task.snapshot(), self._task.score()) if self._task else Status()
        self._target, self._was_cued = Marker("", 0), False
        self._stamp, self._faulty_steps, self._origin, self._takeovers = 0.0, 0, 0, 0

    def run(self) -> None:
        """Returns when the task or the duration is over, the operator stops it, or a replay ends."""
        limit = self._plan.duration_s * self._sfreq
        self._origin = self._source.feed.attach(
            self._recorder, round(limit) if limit < math.inf else limit, self._decode if self._decoder else None
        )
        self._display.trace.clear()
        self._show()
        if self._recorder and self._decoder:
            outputs = self._decoder.model.output_names
            self._recorder.begin_trace(["time", *outputs, "adaptive_bias", "operator_bias", "operator_gain", "lag_ms"])
        try:
            self._source.start()
            self._loop(limit)
        except OutOfTrials as end:
            _log.warning("%s", end)
            self._controls.stop.set()
        finally:
            if self._task and not self._task.done:
                self._emit(self._task.interrupt())
                # Else the windows would keep the broken-off trial, and go on taking its keys.
                self._show(snapshot=None, held=None)
            self._source.feed.detach()
            self._source.tell(Intent(), self._stamp, hurry=False)

    def _loop(self, limit: float) -> None:
        while not self._controls.stop.is_set() and not (self._task and self._task.done):
            if self._recorder and self._recorder.error:
                raise self._recorder.error
            wanted = round(min(self._grid.samples_to_next_step, limit - self._grid.count))
            if wanted <= 0:
                return
            if piece := self._source.read(self._origin + self._grid.count, wanted, _READ_S):
                self._process(piece)
            elif self._watchdog.has_ended:
                return
            elif silence := self._watchdog.silence():
                # Recorded cues do not depend on anyone watching, so a mere delay spoils nothing there.
                self._hold(silence, void=not self._plan.cue_classes)

    def _process(self, piece: Piece) -> None:
        if (skipped := piece.start - self._origin - self._grid.count) > 0:
            self._skip(skipped)
        first, self._stamp = self._grid.count, piece.stamp
        gaps = self._take_markers(first + len(piece.samples))
        is_step = bool(self._grid.advance(len(piece.samples)))
        if gaps:
            _log.warning("Samples are missing at %.1f s of this run; the gap is marked.", gaps[0] / self._sfreq)
            self._emit(self._task.interrupt() if self._task else [])
        if self._decoder is None:
            if is_step:
                self._step(piece.samples[-1].tolist() if self._source.is_control else [0.0], piece)
            return
        if piece.outputs is not None:
            for output in piece.outputs:
                self._step(output, piece)
            if gaps:
                # A marker stream told of it; the stamps showed none.
                self._decoder.restart()
            return
        stretches = np.split(piece.samples, [max(0, gap - first) for gap in gaps]) if gaps else [piece.samples]
        for number, stretch in enumerate(stretches):
            if number:
                self._decoder.restart()
            for output in self._decode(stretch, piece.stamp):
                self._step(output, piece)

    def _decode(self, samples: np.ndarray, stamp: float) -> Outputs:
        """All that lies between a step's samples and its published control value."""
        assert self._decoder
        outputs: Outputs = self._decoder.process(samples)[1].tolist()
        if self._publisher:
            for output in outputs:
                self._publisher.control(output, stamp)
        return outputs

    def _skip(self, n_samples: int) -> None:
        _log.warning("Processing fell %.0f s behind, and resumes from the newest data.", n_samples / self._sfreq)
        self._grid.skip(n_samples)
        if self._decoder:
            self._decoder.restart(n_samples)
        self._emit(self._task.interrupt() if self._task else [])

    def _take_markers(self, stop: int) -> list[int]:
        """Acts on the incoming markers before sample `stop`, and returns the gaps among them."""
        arrived = self._source.feed.markers[self._markers_seen :]
        if not arrived and not self._waiting_markers:
            return []
        self._markers_seen += len(arrived)
        self._waiting_markers += [replace(marker, sample=marker.sample - self._origin) for marker in arrived]
        due = [marker for marker in self._waiting_markers if 0 <= marker.sample < stop]
        self._waiting_markers = [marker for marker in self._waiting_markers if marker.sample >= stop]
        for marker in due:
            if self._task and (class_name := self._plan.cue_classes.get(marker_key(marker.label))):
                self._was_cued = True
                self._task.cue(class_name)
            elif self._task and (class_name := self._plan.press_classes.get(marker_key(marker.label))):
                if not self._status.held:
                    self._task.press(class_name, (self._grid.count - 1 - marker.sample) / self._sfreq + STEP_S / 2)
            elif self._decoder and not self._task and self._controls.adapt:
                mark_if_cue(self._decoder, marker)
        return [marker.sample for marker in due if marker.label == GAP]

    def _step(self, output: list[float], piece: Piece) -> None:
        decoder = self._decoder
        backlog_s = (self._source.feed.count - self._origin - self._grid.count) / self._sfreq
        lag_ms = 1000 * (time.perf_counter() - piece.arrived + max(0.0, backlog_s - STEP_S))
        self._step_ends.append(self._grid.count - 1)
        bias, gain = self._note_controls()
        steering = [gain * (value + bias) for value in output]
        trouble = self._watchdog.trouble(backlog_s) or (decoder.fault if decoder else None)
        self._faulty_steps = self._faulty_steps + 1 if trouble else 0
        if self._task and self._faulty_steps * STEP_S > self._plan.patience_s:
            raise BbciError(f"The run was given up. {trouble}")
        self._hold(PAUSED if self._controls.paused else trouble)
        shift = float(decoder.bias[0]) if decoder else 0.0
        if decoder and self._recorder:
            self._recorder.trace([self._step_ends[-1] / self._sfreq, *output, shift, bias, gain, round(lag_ms, 2)])
        snapshot = self._step_task(self._task, steering) if self._task else None
        self._display.trace.append(steering)
        self._show(snapshot=snapshot, lag_ms=lag_ms, adaptive_bias=shift, step=self._status.step + 1, stamp=piece.stamp)

    def _step_task(self, task: Task, steering: list[float]) -> Snapshot:
        self._emit(task.interrupt() if self._status.held else task.step(steering))
        if self._plan.coach and self._decoder and task.phase is not Phase.TRIAL:
            self._take_over(self._plan.coach, self._decoder)
        snapshot = task.snapshot()
        if self._plan.cue_classes and not self._was_cued:
            self._watchdog.await_first_cue()
        if self._source.is_simulated:
            self._source.tell(self._mind.intent(snapshot), self._stamp, self._plan.hurry and not self._status.held)
        return snapshot

    def _recent(self, n_samples: int) -> np.ndarray:
        return self._source.feed.ending_at(self._origin + self._grid.count, min(n_samples, self._grid.count))

    def _take_over(self, coach: Coach, decoder: Decoder) -> None:
        if model := coach.take_model():
            self._decoder = decoder.successor(model, self._recent(round(WARM_UP_S * self._sfreq)))
            self._takeovers += 1
            if self._recorder:
                self._recorder.note_model(model.model_dump_json())
            self._emit([Event(f"{MODEL}{self._takeovers}")])

    def _note_controls(self) -> tuple[float, float]:
        controls = self._controls
        now = {"bias": controls.bias, "gain": controls.gain, "adaptation": controls.adapt, "paused": controls.paused}
        now["fault"] = bool(self._decoder and self._decoder.fault)
        for name, value in now.items():
            if value != self._recorded_controls[name]:
                self._emit([Event(f"{BOOKKEEPING}{name}={value:g}")])
        self._recorded_controls = now
        return now["bias"], now["gain"]

    def _hold(self, reason: str | None, void: bool = True) -> None:
        if reason == self._status.held:
            return
        if reason and reason != PAUSED:
            _log.warning("%s", reason)
        if reason and void and self._task:
            self._emit(self._task.interrupt())
        self._show(held=reason)

    def _emit(self, events: list[Event]) -> None:
        now = max(0, self._grid.count - 1)
        for event in events:
            if self._recorder:
                self._recorder.mark(Marker(event.label, now))
                if event.text is not None:
                    self._recorder.keep_text(event.text)
            if self._publisher:
                self._publisher.marker(event.label, self._stamp)
                if event.text is not None:
                    self._publisher.text(event.text, self._stamp)
            self._learn_from(event, now)
        if events and self._task:
            self._status = replace(self._status, score=self._task.score())

    def _learn_from(self, event: Event, now: int) -> None:
        if event.label.startswith(TARGET):
            self._target = Marker(event.label.removeprefix(TARGET), now)
        if not self._decoder or not self._controls.adapt:
            return
        if (coach := self._plan.coach) and event.label in (HIT, MISS):
            length = now + 1 - self._target.sample
            coach.trial_over(self._recent(length + coach.lead_samples), length, self._target.label)
        elif event.adapt_steps and self._decoder.model.adaptation_rate:
            first = self._step_ends[-min(event.adapt_steps, len(self._step_ends))]
            self._decoder.mark_trial(first, now)
            if self._recorder:
                self._recorder.mark(Marker(ADAPT, first, now - first + 1))

    def _show(self, **changes: Any) -> None:
        self._status = replace(self._status, **changes)
        self._display.show(self._status)
