"""What the benchmarks compare us with: the usual ways to do the same with MNE, pyRiemann and scikit-learn."""

from typing import Any

import mne
import numpy as np
from scipy import signal
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline

WINDOW_S = 0.75


def mne_csp() -> Any:
    return make_pipeline(mne.decoding.CSP(6), LinearDiscriminantAnalysis())


def tangent_space() -> Any:
    from pyriemann.estimation import Covariances
    from pyriemann.tangentspace import TangentSpace

    return make_pipeline(Covariances("oas"), TangentSpace(), LogisticRegression(max_iter=1000))


def fitted_on_noise(n_channels: int, sfreq: float) -> Any:
    mne.set_log_level("error")
    return mne_csp().fit(
        np.random.default_rng(0).normal(size=(20, n_channels, round(WINDOW_S * sfreq))), np.arange(20) % 2
    )


class PeerStep:
    """Filters all channels with scipy, and hands the newest window to MNE's CSP and scikit-learn's LDA."""

    def __init__(self, n_channels: int, sfreq: float) -> None:
        self._pipeline = fitted_on_noise(n_channels, sfreq)
        self._sections = signal.butter(5, (8, 30), "bandpass", fs=sfreq, output="sos")
        self._state = np.zeros((len(self._sections), n_channels, 2))
        self._window = np.ones((n_channels, round(WINDOW_S * sfreq)))

    def __call__(self, chunk: np.ndarray) -> float:
        filtered, self._state = signal.sosfilt(self._sections, chunk.T, zi=self._state)
        self._window = np.hstack([self._window[:, len(chunk) :], filtered])
        return float(self._pipeline.decision_function(self._window[None])[0])
