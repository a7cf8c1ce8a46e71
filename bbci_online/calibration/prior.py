"""What other people's left and right hands have in common: a tangent-space model that ships with the package."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from bbci_online.calibration.learnt import Learnt, power_bank
from bbci_online.calibration.trials import Interval, Trials
from bbci_online.dsp.filters import Band
from bbci_online.eeg.channels import channel_key
from bbci_online.eeg.recording import Recording
from bbci_online.settings import Settings
from bbci_online.spatial.tangent import as_filters, recentring

BANDS: tuple[Band, ...] = ((8.0, 14.0), (14.0, 20.0), (20.0, 30.0))
CHANNELS = tuple(row + column for row in ("FC", "C", "CP") for column in "531z246")
STORED_PRIOR = Path(__file__).with_name("prior.json")
_NEEDED = ("c3", "c4")


class Person(Settings):
    fingerprints: list[str]
    weights_without: list[list[float]]


class StoredPrior(Settings):
    """Weights are a symmetric matrix over `CHANNELS` for each of `BANDS`, as its upper triangle; right is positive."""

    credit: str
    weights: list[list[float]]
    people: dict[str, Person]


def fingerprint(recording: Recording) -> str:
    """Knows a recording again in any format, under any name."""
    keys = [channel_key(name) for name in recording.channel_names]
    start = np.nan_to_num(
        recording.samples[:800][:, keys.index("c3") if "c3" in keys else recording.indices_of("eeg")[:1]],
        posinf=0,
        neginf=0,
    )
    return hashlib.sha256((np.rint(start) + 0.0).astype("<f8").tobytes()).hexdigest()[:16]


@cache
def _stored() -> StoredPrior:
    return StoredPrior.model_validate_json(STORED_PRIOR.read_bytes())


@dataclass(frozen=True)
class Prior:
    weights: np.ndarray
    """(bands, channels, channels)."""
    left_out: str | None = None

    @classmethod
    def for_person(cls, recordings: Sequence[Recording]) -> "Prior":
        """Someone whose recordings went into the prior gets the one fitted without them."""
        seen, stored = {fingerprint(recording) for recording in recordings}, _stored()
        left_out = next((name for name, person in stored.people.items() if seen & set(person.fingerprints)), None)
        rows, columns = np.triu_indices(len(CHANNELS))
        weights = np.zeros((len(BANDS), len(CHANNELS), len(CHANNELS)))
        triangles = stored.people[left_out].weights_without if left_out else stored.weights
        weights[:, rows, columns] = weights[:, columns, rows] = triangles
        return cls(weights, left_out)

    @staticmethod
    def sign(channels: Sequence[str], classes: Sequence[str]) -> int:
        """1 for left and right hand, -1 for right and left, and 0 where the classes or the cap do not fit."""
        hands = [
            "".join(filter(str.isalpha, name.casefold())).removesuffix("hand").removesuffix("fist") for name in classes
        ]
        if not set(_NEEDED) <= set(map(channel_key, channels)):
            return 0
        return {("left", "right"): 1, ("right", "left"): -1}.get((hands[0], hands[-1]), 0) if len(hands) == 2 else 0

    def fitted(self, trials: Trials, interval: Interval, rows: np.ndarray, classes: Sequence[str]) -> Learnt:
        """Whitened by the person's own mean covariance, and centred on their mean output. Uses no labels."""
        keys = [channel_key(name) for name in trials.channels]
        known = [number for number, name in enumerate(CHANNELS) if channel_key(name) in keys]
        picks = [keys.index(channel_key(CHANNELS[number])) for number in known]
        banks, weights = [], []
        for band, matrix in zip(BANDS, self.weights, strict=True):
            whiten = recentring(trials.covariances_among(picks, band, interval)[rows])
            filters, values = as_filters(matrix[np.ix_(known, known)], whiten)
            banks.append(power_bank(band, np.eye(len(keys))[:, picks] @ filters))
            weights.append(self.sign(trials.channels, classes) * values)
        return Learnt(banks, np.concatenate(weights)[None], np.zeros(1)).centred(trials, interval, rows)
