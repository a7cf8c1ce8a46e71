"""Running the live decoder over a recording, piece by piece."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np

from bbci_online.decoding.decoder import WARM_UP_S, Decoder
from bbci_online.decoding.model import Model
from bbci_online.dsp.steps import STEP_S
from bbci_online.eeg.markers import ADAPT, GAP, MODEL, Marker, class_lookup, marker_key
from bbci_online.eeg.recording import Recording

Steps = tuple[np.ndarray, np.ndarray]


def mark_if_cue(decoder: Decoder, marker: Marker) -> None:
    """Where no task says what a trial is, it is the model's interval after a cue. The cue's class is not used."""
    model = decoder.model
    if model.adaptation_rate and marker_key(marker.label) in class_lookup(model.classes):
        start, stop = model.interval_s
        first_full_window = min(start + model.window_ms / 1000, stop - STEP_S)
        decoder.mark_trial(*(marker.sample + round(time * decoder.sfreq) for time in (first_full_window, stop)))


def decode_pieces(
    model: Model, recording: Recording, adapt: bool = True, successors: Mapping[int, Model] | None = None
) -> Iterator[Steps]:
    """What `Decoder.process` gave live: gaps restart the filters, and the bias adapts after each trial.

    `successors` are the models that took over during a co-adaptive run, by the number in their markers.
    """
    decoder = Decoder(model, recording.channel_names, recording.sfreq)
    live_trials = [marker for marker in recording.markers if marker.label == ADAPT]
    for marker in live_trials if adapt else ():
        decoder.mark_trial(marker.sample, marker.sample + marker.length - 1)
    for marker in recording.markers if adapt and not live_trials and not successors else ():
        mark_if_cue(decoder, marker)
    gaps = {marker.sample for marker in recording.markers if marker.label == GAP}
    takeovers = {
        marker.sample + 1: successors[number]
        for marker in recording.markers
        if successors
        and marker.label.startswith(MODEL)
        and (number := int(marker.label.removeprefix(MODEL))) in successors
    }
    for start, stop in pairwise(sorted({0, *gaps, *takeovers, len(recording.samples)})):
        if start in takeovers:
            history = recording.samples[max(0, start - round(WARM_UP_S * recording.sfreq)) : start]
            decoder = decoder.successor(takeovers[start], history)
        if start in gaps:
            decoder.restart()
        yield from map(decoder.process, recording.pieces(start, stop))


def decode_recording(
    model: Model, recording: Recording, adapt: bool = True, successors: Mapping[int, Model] | None = None
) -> Steps:
    ends, outputs = zip(*decode_pieces(model, recording, adapt, successors), strict=True)
    return np.concatenate(ends), np.concatenate(outputs)
