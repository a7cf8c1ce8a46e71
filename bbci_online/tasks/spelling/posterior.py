"""The keyboard of the Bayesian speller, on which a wrong decision only costs evidence."""

import numpy as np

from bbci_online.tasks.spelling.keyboards import Keyboard, halfway
from bbci_online.tasks.spelling.language import LanguageModel
from bbci_online.tasks.spelling.symbols import DELETE

_ACCURACY_RANGE = (0.6, 0.98)
_PRIOR_DECISIONS, _RECENT_DECISIONS = 12, 150
_COMMAND = 0.002
# People also change their minds, however sure the last letter was.
_LEAST_DOUBT, _FIRST_DOUBT = 0.01, 0.05


class Posterior(Keyboard):
    """Keeps a probability for each symbol, 'delete' standing for "the last one was wrong".

    A symbol is typed once it passes `certainty`.
    """

    def __init__(self, model: LanguageModel, accuracy: float, certainty: float) -> None:
        super().__init__(model)
        self.accuracy = self._first_accuracy = float(np.clip(accuracy, 0.7, 0.95))
        self._certainty = certainty
        self._seen: dict[str, np.ndarray] = {}
        self.begin_symbol()

    def begin_symbol(self) -> None:
        self._seen = {}
        self._believe(self._prior())

    def _prior(self) -> np.ndarray:
        doubt = _FIRST_DOUBT if self.text else 1e-6
        return np.array([_COMMAND, doubt, *(1 - doubt) * self.model.next_character(self.text), _COMMAND])

    def _recalled(self, way_back: str, doubt: float) -> np.ndarray:
        """What was believed when the text last stood like this, so that no evidence is lost; else the prior."""
        masses, index = self._seen.get(self.text, self._prior()).copy(), self.symbols.index(way_back)
        masses[index] = 0
        masses *= (1 - doubt) / masses.sum()
        masses[index] = doubt
        return masses

    def _believe(self, masses: np.ndarray) -> None:
        # The floor lets any symbol come back, however much seemed to speak against it.
        self._masses = np.maximum(masses / masses.sum(), 1e-7)
        self._cut = halfway(self._masses)
        self.groups = self.symbols[: self._cut], self.symbols[self._cut :]

    def likelihoods(self) -> dict[str, float]:
        return dict(zip(self.symbols, self._masses.tolist(), strict=True))

    def narrow(self, chosen: int) -> str | None:
        on_chosen_side = (np.arange(len(self.symbols)) >= self._cut) == bool(chosen)
        self._believe(self._masses * np.where(on_chosen_side, self.accuracy, 1 - self.accuracy))
        best = int(self._masses.argmax())
        needed = self._certainty if len(self.symbols[best]) == 1 or self.symbols[best] == DELETE else 0.95
        return self.symbols[best] if self._masses[best] >= needed and on_chosen_side[best] else None

    def enter(self, symbol: str) -> None:
        doubt = 1 - self._masses[self.symbols.index(symbol)]
        self._seen[self.text] = self._masses
        if len(symbol) == 1:
            self.text += symbol
            self._believe(self._recalled(DELETE, max(doubt, _LEAST_DOUBT)))
        elif symbol == DELETE and self.text:
            removed, self.text = self.text[-1], self.text[:-1]
            self._believe(self._recalled(removed, doubt))
        else:
            self.begin_symbol()
        self._refine_accuracy()

    def _refine_accuracy(self) -> None:
        """By how well the recent decisions agree with the text as it stands, which the participant keeps right."""
        judged = [each.leads_to(self.text) for each in self.decisions[-_RECENT_DECISIONS:] if each.text != self.text]
        estimate = (sum(judged) + _PRIOR_DECISIONS * self._first_accuracy) / (len(judged) + _PRIOR_DECISIONS)
        self.accuracy = float(np.clip(estimate, *_ACCURACY_RANGE))
