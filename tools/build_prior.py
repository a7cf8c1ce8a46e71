"""Rebuilds the prior that `auto` and `starter` use: python -m tools.build_prior"""

import numpy as np

from bbci_online import read_recording
from bbci_online.calibration.cues import all_cues
from bbci_online.calibration.prior import BANDS, CHANNELS, STORED_PRIOR, Person, StoredPrior, fingerprint
from bbci_online.calibration.settings import TrainingSettings
from bbci_online.calibration.trials import IMAGERY, Trials
from bbci_online.spatial.tangent import recentring, ridge_weights, tangent_matrices
from tools import physionet

CREDIT = (
    "Fitted to the EEG Motor Movement/Imagery Dataset 1.0.0 (Schalk et al. 2004), from PhysioNet "
    "(Goldberger et al. 2000), under the Open Data Commons Attribution License 1.0."
)
# The penalty, as a share of all trials' total variance.
_RIDGE = 0.01
_MIRROR = np.arange(len(CHANNELS)).reshape(3, -1)[:, ::-1].ravel()


def tangents_of(subject: str) -> tuple[np.ndarray, np.ndarray]:
    """(trials, bands, channels, channels), each task whitened by its own mean; and which trials are the right hand."""
    tangents, is_right = [], []
    for runs in physionet.TASKS.values():
        recordings = [read_recording(path) for path in physionet.files(subject, runs)]
        trials = Trials.cut(all_cues(recordings, physionet.CLASSES, IMAGERY[1]), list(CHANNELS), TrainingSettings())
        covariances = [trials.covariances(band, IMAGERY) for band in BANDS]
        tangents.append(np.stack([tangent_matrices(each, recentring(each)) for each in covariances], axis=1))
        is_right.append(trials.labels == "right")
    return np.concatenate(tangents), np.concatenate(is_right)


def fit(people: list[tuple[np.ndarray, np.ndarray]]) -> list[list[float]]:
    """A left hand is a mirrored right hand, so only the part of each trial that mirroring turns over is used."""
    tangents, is_right = map(np.concatenate, zip(*people, strict=True))
    weights = ridge_weights(tangents - tangents[:, :, _MIRROR][:, :, :, _MIRROR], is_right, _RIDGE)
    rows, columns = np.triu_indices(len(CHANNELS))
    return ((weights / np.abs(weights).max())[:, rows, columns].round(3) + 0.0).tolist()


def main() -> None:
    people = {subject: tangents_of(subject) for subject in physionet.subjects()}
    left_out = {
        subject: Person(
            fingerprints=[
                fingerprint(read_recording(path))
                for path in sorted(physionet.files(subject, (4,))[0].parent.glob("*.edf"))
            ],
            weights_without=fit([data for other, data in people.items() if other != subject]),
        )
        for subject in people
    }
    prior = StoredPrior(credit=CREDIT, weights=fit(list(people.values())), people=left_out)
    STORED_PRIOR.write_text(prior.model_dump_json() + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
