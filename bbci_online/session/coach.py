"""Runs a co-adaptive learner beside the loop, so that a refit never delays a step."""

from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from bbci_online.calibration.coadaptation import Learner
from bbci_online.calibration.trials import LEAD_S
from bbci_online.decoding.model import Model
from bbci_online.eeg.recording import Recording
from bbci_online.eeg.stream import StreamDescription


class Coach:
    def __init__(self, learner: Learner, reselect: bool, description: StreamDescription, waits: bool) -> None:
        """With `waits`, for a simulation with no clock, each model is ready at once."""
        self._learner, self._reselect, self._description, self._waits = learner, reselect, description, waits
        self._worker = ThreadPoolExecutor(1, "bbci-coach")
        self._newest: Future[Model] | None = None
        self.lead_samples = round(LEAD_S * description.sfreq)

    def trial_over(self, samples: np.ndarray, trial_samples: int, class_name: str) -> None:
        """`samples` end with the trial, and begin up to `lead_samples` before it."""
        trial = Recording(samples, self._description.sfreq, self._description.channels)
        self._newest = self._worker.submit(
            self._learner.learn, trial, len(samples) - trial_samples, class_name, self._reselect
        )

    def take_model(self) -> Model | None:
        if self._newest is None or not (self._waits or self._newest.done()):
            return None
        model, self._newest = self._newest.result(), None
        return model

    def close(self) -> None:
        self._worker.shutdown()
