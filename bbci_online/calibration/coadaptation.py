"""Learning from each cued feedback trial, with no calibration before it (Vidaurre et al., section 3.1)."""

import numpy as np

from bbci_online.calibration.channels import training_channels
from bbci_online.calibration.cues import Cue
from bbci_online.calibration.learnt import Learnt, power_bank
from bbci_online.calibration.settings import TrainingSettings
from bbci_online.calibration.trials import Trials
from bbci_online.classifiers.lda import ShrinkageLDA
from bbci_online.decoding.banks import PotentialBank
from bbci_online.decoding.model import Model
from bbci_online.eeg.channels import channel_key
from bbci_online.eeg.recording import Recording
from bbci_online.errors import BbciError, listing
from bbci_online.spatial.base import variances
from bbci_online.spatial.fixed import Laplacian
from bbci_online.spatial.patches import CSPPatches

BAND, INTERVAL = (8.0, 32.0), (0.75, 3.75)
SETTINGS = TrainingSettings(band_hz=BAND, interval_s=INTERVAL)
_AREAS = {"right": "C3", "foot": "Cz", "left": "C4"}
_MEAN_RATE, _COVARIANCE_RATE = 0.05, 0.03
# What is assumed of log-variances before the first trial: how far imagery lowers one, and its variance over trials.
_FIRST_DROP, _FIRST_VARIANCE = 0.3, 0.1
_LEAST_TRIALS_PER_CLASS = 5
_ARTIFACT_POWER = 4.0


def first_model(cap: Recording, classes: tuple[str, str]) -> Model:
    """Small Laplacian patches at C3, Cz and C4. Imagery weakens the rhythm over the limb's own area."""
    channels, limbs = training_channels([cap], SETTINGS)[0], [name.casefold() for name in classes]
    if not set(limbs) <= set(_AREAS) or not {"c3", "c4"} <= set(map(channel_key, channels)):
        raise BbciError(
            f"Feedback without calibration needs two of the classes {listing(_AREAS)}, and the channels C3 and C4. "
            "Name the channels, or give a model to start from."
        )
    spatial = Laplacian(channels, tuple(_AREAS.values()))
    filters = spatial.candidates(np.empty(0), np.empty(0))
    signs = np.array([(limb == limbs[0]) - (limb == limbs[1]) for limb in _AREAS], float)
    if filters.shape[1] < len(_AREAS):
        filters, signs = filters[:, [0, -1]], signs[[0, -1]]
    return Model(
        method="coadaptive",
        classes={name: name for name in classes},
        channels=channels,
        sfreq=cap.sfreq,
        window_ms=SETTINGS.window_ms,
        interval_s=INTERVAL,
        banks=[power_bank(BAND, filters)],
        weights=[(signs / _FIRST_DROP / 2).tolist()],
        pooled_mean=[0.0] * len(signs),
        adaptation_rate=0,
    )


def adapting(model: Model) -> Model:
    """A learner's model for use without the learner, when the bias must adapt by itself."""
    return model.model_copy(update={"adaptation_rate": SETTINGS.adaptation_rate})


class SupervisedLDA:
    """The cued class's mean moves at rate 0.05; the inverse covariance by a rank-one update at rate 0.03."""

    def __init__(self, means: np.ndarray, variance: float) -> None:
        self.means, self.inverse = means, np.eye(means.shape[1]) / variance

    def update(self, features: np.ndarray, label: int) -> None:
        residual = features - self.means[label]
        self.means[label] += _MEAN_RATE * residual
        projected = self.inverse @ residual
        self.inverse -= np.outer(projected, projected) / (
            (1 - _COVARIANCE_RATE) / _COVARIANCE_RATE + residual @ projected
        )
        self.inverse /= 1 - _COVARIANCE_RATE

    @property
    def weights(self) -> np.ndarray:
        difference = self.means[1] - self.means[0]
        weights = self.inverse @ difference
        return 2 * weights / max(weights @ difference, 1e-9)


class Learner:
    """Keeps every trial, across runs. Each trial is a short recording, with its cue at `cue_sample`."""

    def __init__(self, start: Model) -> None:
        if len(start.classes) != 2 or start.readout != "linear":
            raise BbciError("Co-adaptation starts from a linear model of two classes. Give another, or none.")
        self.model = self._start = start.model_copy(update={"adaptation_rate": 0.0, "accuracy": None})
        banks = [bank for bank in start.banks if not isinstance(bank, PotentialBank)]
        self._start_features = Learnt(banks, np.array(start.weights), np.zeros(1))
        self._adaptive: SupervisedLDA | None = None
        self._covariances: list[np.ndarray] = []
        self._windows: list[np.ndarray] = []
        self._labels: list[int] = []

    def learn(self, trial: Recording, cue_sample: int, class_name: str, reselect: bool) -> Model:
        trials = Trials.cut([(trial, Cue(class_name, cue_sample, INTERVAL[1]))], self._start.channels, SETTINGS)
        covariance, window_s = trials.covariances(BAND, INTERVAL)[0], self._start.window_ms / 1000
        if len(self._labels) > 3 and np.trace(covariance) > _ARTIFACT_POWER * np.median(
            np.einsum("tcc->t", self._covariances)
        ):
            return self.model
        stops = np.linspace(INTERVAL[0] + window_s, INTERVAL[1], 4)
        self._windows.append(np.concatenate([trials.covariances(BAND, (stop - window_s, stop)) for stop in stops]))
        self._covariances.append(covariance)
        self._labels.append(list(self._start.classes).index(class_name))
        if reselect and np.bincount(self._labels, minlength=2).min() >= _LEAST_TRIALS_PER_CLASS:
            self.model = self._reselected()
        else:
            self.model = self._adapted(
                self._start_features.live_features(trials, INTERVAL, np.arange(1), window_s).mean(axis=(0, 1))
            )
        return self.model

    def _adapted(self, features: np.ndarray) -> Model:
        """A first model's three features are all adapted; of a trained model, only its output."""
        weights, centre = np.array(self._start.weights), np.array(self._start.pooled_mean)
        is_first = self._start.method == "coadaptive" and len(centre) <= len(_AREAS)
        view = np.eye(len(centre)) if is_first else weights
        seen = view @ (features - centre)
        if self._adaptive is None:
            half = weights[0] * _FIRST_DROP**2 if is_first else np.full(1, 0.5)
            # The overall level is unknown until now; the bias stays as it was.
            level = seen - half * (half @ seen) / (half @ half)
            self._adaptive = SupervisedLDA(np.array([level - half, level + half]), _FIRST_VARIANCE if is_first else 1.0)
        self._adaptive.update(seen, self._labels[-1])
        adapted = self._adaptive.weights
        return self._start.model_copy(
            update={
                "weights": [(adapted @ view).tolist()],
                "offsets": [float(-adapted @ self._adaptive.means.mean(axis=0))],
            }
        )

    def _reselected(self) -> Model:
        labels, windows = np.array(self._labels), np.array(self._windows)
        spatial = CSPPatches(self._start.channels).fit(np.array(self._covariances), labels)
        live = np.log(variances(np.concatenate(windows), spatial.filters_)).reshape(*windows.shape[:2], -1).mean(axis=1)
        classifier = ShrinkageLDA().fit(live, labels)
        # Recent trials set the bias, as supervised adaptation would.
        recency = [(1 - _MEAN_RATE) ** np.arange(np.sum(labels == label))[::-1] for label in (0, 1)]
        centre = np.mean([np.average(live[labels == label], 0, recency[label]) for label in (0, 1)], axis=0)
        update = {"banks": [power_bank(BAND, spatial.filters_)], "weights": classifier.coef_.tolist(), "offsets": []}
        return self._start.model_copy(update=update | {"method": "coadaptive", "pooled_mean": centre.tolist()})
