"""A participant without EEG, each of whose decisions is right with a stated probability."""

from collections.abc import Sequence

import numpy as np

from bbci_online.eeg.markers import Marker
from bbci_online.simulation.mind import Intent

# Past the class means, so that a position-controlled cursor reaches its field.
_STRENGTH = 1.25


class Coin:
    def __init__(self, accuracy: float, classes: Sequence[str], seed: int | None = None) -> None:
        self._accuracy, self._classes = accuracy, list(classes)
        self._rng = np.random.default_rng(seed).spawn(1)[0]
        self._intent = Intent()
        self._control = 0.0

    def intend(self, intent: Intent) -> None:
        if intent != self._intent:
            self._intent, self._control = intent, 0.0
            if intent.imagine in self._classes:
                wanted = _STRENGTH if intent.imagine == self._classes[1] else -_STRENGTH
                self._control = wanted if self._rng.random() < self._accuracy else -wanted

    def step(self) -> tuple[np.ndarray, list[Marker]]:
        return np.array([[self._control]]), []
