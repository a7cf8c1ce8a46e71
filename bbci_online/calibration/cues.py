"""Finding the trials of a recording."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from bbci_online.eeg.markers import GAP, HIT, MISS, REST, TIMEOUT, VOID, class_lookup, marker_key, standard_classes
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
    group: str = ""
    is_repeat: bool = False


def _labels(recordings: Sequence[Recording]) -> list[str]:
    return sorted({marker.label for recording in recordings for marker in recording.markers})


def _followed_by_rest(recordings: Sequence[Recording]) -> list[str]:
    """The cues of our own calibrations, whatever their names."""
    pairs = [pair for recording in recordings for pair in pairwise(marker.label for marker in recording.markers)]
    ended, all_told = Counter(label for label, after in pairs if after == REST), Counter(label for label, _ in pairs)
    return sorted(label for label, count in ended.items() if count > max(2, all_told[label] / 2) and label != REST)


def resolve_classes(recordings: Sequence[Recording], classes: Mapping[str, str] | None) -> dict[str, str]:
    labels = _labels(recordings)
    if classes is None:
        return standard_classes(labels, _followed_by_rest(recordings))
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


def all_cues(
    recordings: Sequence[Recording], classes: Mapping[str, str], needed_s: float, groups: Sequence[str] = ()
) -> list[tuple[Recording, Cue]]:
    """A trial's group is the last of the `groups` markers before it, or else its file."""
    keys, labels = {marker_key(name) for name in groups}, _labels(recordings)
    for name in groups:
        if marker_key(name) not in map(marker_key, labels):
            raise unknown("marker", name, labels, " for a group in the recordings")
    found = []
    for number, recording in enumerate(recordings, 1):
        starts = sorted((item.sample, key) for item in recording.markers if (key := marker_key(item.label)) in keys)
        for cue in find_cues(recording, classes, needed_s):
            begun = [key for sample, key in starts if sample <= cue.sample]
            found.append((recording, replace(cue, group=begun[-1] if begun else "none" if keys else f"file {number}")))
    if not found:
        raise BbciError(
            f"No trial of {listing(classes)} lasts a second or more. Check that these markers are the cues."
        )
    return found


def consecutive(
    recordings: Sequence[Recording], interval: tuple[float, float], most: int
) -> list[tuple[Recording, Cue]]:
    """Unlabelled trials whose intervals follow one another, evenly thinned to `most`."""
    found = []
    for recording in recordings:
        gaps = np.array([marker.sample for marker in recording.markers if marker.label == GAP])
        hop, length = (round(time * recording.sfreq) for time in (interval[1] - interval[0], interval[1]))
        for sample in range(0, len(recording.samples) - length + 1, hop):
            if not np.any((gaps > sample) & (gaps < sample + length)):
                found.append((recording, Cue("", sample, math.inf)))
    if not found:
        raise BbciError(
            f"{listing(item.name for item in recordings)}: too short to learn from. Record a minute or more."
        )
    return found[:: math.ceil(len(found) / most)]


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
