"""Left against right, from single epochs that end before a movement."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from scipy import signal
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.model_selection import StratifiedKFold, cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.utils.validation import check_is_fitted

from bbci_online.classifiers.lda import ShrinkageLDA
from bbci_online.classifiers.stacking import stacking_weights
from bbci_online.dsp import slow_potential
from bbci_online.dsp.filters import band_pass
from bbci_online.eeg.channels import channel_type
from bbci_online.errors import BbciError
from bbci_online.spatial.base import as_covariances
from bbci_online.spatial.csp import CSP

_SHORTEST_S = 0.5
_COURSE_S, _COURSE_POINTS = 0.5, 5
_RHYTHMS = {"mu": (7.0, 14.0), "beta": (14.0, 30.0)}
_FOLDS = 10
_PULL_TRIALS = 5.0


class ReadinessClassifier(ClassifierMixin, BaseEstimator):
    """On epochs (trials, channels, samples) of 500 ms or more, in any unit and with any offset.

    It weighs four classifiers by their cross-validated outputs: the slow-potential feature of the Berlin BCI paper,
    the potential's course over the last 500 ms, and CSP in the mu and the beta band. `shares_` tells their weights.
    Channels named as EMG, EOG and the like are ignored.
    """

    shape_: tuple[int, ...] | None

    def __init__(self, sfreq: float, channels: Sequence[str] | None = None) -> None:
        self.sfreq = sfreq
        self.channels = channels

    def _views(self, X: np.ndarray) -> dict[str, np.ndarray]:
        epochs = np.asarray(X, dtype=float)
        if epochs.ndim != 3 or (self.channels is not None and epochs.shape[1] != len(self.channels)):
            raise BbciError(f"Expected epochs (trials, channels, samples) with a name per channel, not {epochs.shape}.")
        if epochs.shape[2] < int(_SHORTEST_S * self.sfreq) or not np.isfinite(epochs).all():
            raise BbciError(f"Epochs must last {_SHORTEST_S:g} s or more, and hold only finite numbers.")
        if self.channels is not None:
            epochs = epochs[:, [channel_type(name) == "eeg" for name in self.channels]]
        epochs = epochs[:, :, -round(slow_potential.WINDOW_S * self.sfreq) :]
        epochs = epochs - epochs.mean(axis=2, keepdims=True)
        self._check_shape(epochs.shape[1:], epochs.std())
        epochs = epochs / self.unit_
        pieces = np.array_split(epochs[:, :, -round(_COURSE_S * self.sfreq) :], _COURSE_POINTS, axis=2)
        views = {
            "potential": (epochs @ slow_potential.kernel(self.sfreq, epochs.shape[2]).T).reshape(len(epochs), -1),
            "course": np.hstack([piece.mean(axis=2) for piece in pieces]),
        }
        for name, band in _RHYTHMS.items():
            if band[1] < self.sfreq / 2:
                filtered = signal.sosfiltfilt(band_pass(band, self.sfreq, 2), epochs, padlen=epochs.shape[2] - 1)
                views[name] = as_covariances(filtered)
        return views

    def _check_shape(self, shape: tuple[int, ...], spread: float) -> None:
        if self.shape_ is None:
            self.shape_, self.unit_ = shape, spread or 1.0
        elif shape != self.shape_:
            raise BbciError(f"It was fitted on {self.shape_} channels and samples, not {shape}. Cut the epochs alike.")

    def fit(self, X: np.ndarray, y: np.ndarray) -> Self:
        self.shape_ = None
        views, (self.classes_, labels, counts) = self._views(X), np.unique(y, return_inverse=True, return_counts=True)
        if len(counts) != 2 or counts.min() < 3 or len(labels) != len(X):
            raise BbciError("ReadinessClassifier needs a label per epoch, and two classes of three or more epochs.")
        folds, members, held_out = StratifiedKFold(min(_FOLDS, counts.min())), {}, []
        for name, view in views.items():
            member = make_pipeline(CSP(2), ShrinkageLDA()) if name in _RHYTHMS else ShrinkageLDA()
            held_out.append(cross_val_predict(member, view, labels, cv=folds, method="decision_function"))
            members[name] = clone(member).fit(view, labels)
        self.spreads_ = np.maximum(np.std(held_out, axis=1), 1e-12)
        shares = stacking_weights(np.transpose(held_out) / self.spreads_, labels == 1, _PULL_TRIALS)
        self.members_, self.shares_ = members, dict(zip(members, shares.tolist(), strict=True))
        return self

    def decision_function(self, X: np.ndarray) -> np.ndarray:
        check_is_fitted(self, "members_")
        outputs = [self.members_[name].decision_function(view) for name, view in self._views(X).items()]
        return np.transpose(outputs) / self.spreads_ @ np.array(list(self.shares_.values()))

    def predict(self, X: np.ndarray) -> np.ndarray:
        in_second = self.decision_function(X) > 0
        return self.classes_[in_second.astype(int)]
