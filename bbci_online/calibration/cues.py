"""Finding the trials of a recording."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from bbci_online.eeg.markers import GAP, HIT, MISS, TIMEOUT, VOID, class_lookup, marker_key, standard_classes
from bbci_online.eeg.recording import Recording
from bbci_online.errors import BbciError, listing, unknown

# A replayed cue and the task's echo of it are one trial.
_ECHO_S = 0.5
# Reaction time and one window: a trial that ends sooner shows no imagery.
_SHORTEST_S = 1.0


@dataclass(frozen=True)
class Cue:
    class_name: str
    sample: int
    length_s: float
    """How long the imagery can have lasted: until the trial's outcome, the next cue or the end of the recording."""


def resolve_classes(recordings: Sequence[Recording], classes: Mapping[str, str] | None) -> dict[str, str]:
    labels = sorted({marker.label for recording in recordings for marker in recording.markers})
    if classes is None:
        return standard_classes(labels)
    codes = {name: str(code) for name, code in classes.items()}
    if len(codes) < 2 or len({marker_key(code) for code in codes.values()}) < len(codes):
        raise BbciError(
            "Give two or more classes, each with its own marker, as in left=T1,right=T2. "
            f"The markers are: {listing(labels)}."
        )
    present = {marker_key(label) for label in labels}
    for name, code in codes.items():
        if marker_key(code) not in present:
            raise unknown("marker", code, labels, f" for the class '{name}' in the recordings")
    return codes


def find_cues(recording: Recording, classes: Mapping[str, str], needed_s: float) -> list[Cue]:
    """Leaves out trials that were voided, have a gap within `needed_s`, or were over at once."""
    lookup, sfreq = class_lookup(classes), recording.sfreq
    markers = sorted(recording.markers, key=lambda marker: marker.sample)
    onsets: list[tuple[str, int]] = []
    for marker in markers:
        name = lookup.get(marker_key(marker.label))
        if name and not (onsets and onsets[-1][0] == name and marker.sample - onsets[-1][1] < _ECHO_S * sfreq):
            onsets.append((name, marker.sample))
    endings = [marker for marker in markers if marker.label in (HIT, MISS, TIMEOUT, VOID, GAP)]
    cues = []
    for number, (name, onset) in enumerate(onsets):
        stop = onsets[number + 1][1] if number + 1 < len(onsets) else len(recording.samples)
        ending = next((marker for marker in endings if onset < marker.sample <= stop), None)
        length_s = ((ending.sample if ending else stop) - onset) / sfreq
        spoilt = ending is not None and ending.label in (VOID, GAP) and length_s < needed_s
        if not spoilt and length_s >= min(_SHORTEST_S, needed_s):
            cues.append(Cue(name, onset, length_s))
    return cues
