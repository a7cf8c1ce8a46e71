"""Running the live decoder over a whole recording."""

from itertools import pairwise

import numpy as np

from bbci_online.decoding.decoder import Decoder
from bbci_online.decoding.model import Model
from bbci_online.dsp.steps import STEP_S
from bbci_online.eeg.markers import ADAPT, GAP, Marker, class_lookup, marker_key
from bbci_online.eeg.recording import Recording


def mark_if_cue(decoder: Decoder, marker: Marker) -> None:
    """Where no task says what a trial is, it is the model's interval after a cue. The cue's class is not used."""
    model = decoder.model
    if marker_key(marker.label) in class_lookup(model.classes):
        start, stop = model.interval_s
        first_full_window = min(start + model.window_ms / 1000, stop - STEP_S)
        decoder.mark_trial(*(marker.sample + round(time * decoder.sfreq) for time in (first_full_window, stop)))


def decode_recording(model: Model, recording: Recording, adapt: bool = True) -> tuple[np.ndarray, np.ndarray]:
    """What `Decoder.process` gave live: gaps restart the filters, and the bias adapts after each trial."""
    decoder = Decoder(model, recording.channel_names, recording.sfreq)
    live_trials = [marker for marker in recording.markers if marker.label == ADAPT]
    if adapt and live_trials:
        for marker in live_trials:
            decoder.mark_trial(marker.sample, marker.sample + marker.length - 1)
    elif adapt:
        for marker in recording.markers:
            mark_if_cue(decoder, marker)
    gaps = sorted(marker.sample for marker in recording.markers if marker.label == GAP)
    stretches = []
    for start, stop in pairwise([0, *gaps, len(recording.samples)]):
        decoder.restart()
        stretches.append(decoder.process(recording.samples[start:stop]))
    ends, outputs = zip(*stretches, strict=True)
    return np.concatenate(ends), np.concatenate(outputs)
