"""The three spellers."""

import numpy as np
from pydantic import Field

from bbci_online.tasks.base import Context
from bbci_online.tasks.spelling.keyboards import Hexagons, Keyboard, SplitTree
from bbci_online.tasks.spelling.language import LanguageModel
from bbci_online.tasks.spelling.posterior import Posterior
from bbci_online.tasks.spelling.selectors import ArrowSelector, Choice
from bbci_online.tasks.spelling.speller import Arrow, Speller, SpellerSettings, SpellerSnapshot

__all__ = [
    "Arrow", "BayesSettings", "BayesSpeller", "HexOSpell", "HexSettings", "Speller", "SpellerSettings",
    "SpellerSnapshot", "Typewriter",
]  # fmt: skip


class BayesSettings(SpellerSettings):
    certainty: float = Field(gt=0.5, lt=1)


class HexSettings(SpellerSettings):
    threshold: float = Field(ge=0, le=2)
    turn_s: float = Field(ge=1, le=60)
    select_s: float = Field(ge=0.2, le=60)
    lock_s: float = Field(ge=0, le=60)


class Typewriter(Speller):
    Settings = SpellerSettings

    def make_keyboard(self, model: LanguageModel) -> Keyboard:
        return SplitTree(model)


class BayesSpeller(Speller):
    Settings = BayesSettings

    def __init__(self, settings: BayesSettings, context: Context) -> None:
        self._settings = settings
        super().__init__(settings, context)

    def make_keyboard(self, model: LanguageModel) -> Keyboard:
        self._posterior = Posterior(model, self.context.accuracy or 0.85, self._settings.certainty)
        return self._posterior

    def begin_choice(self) -> None:
        """Whoever is nearly always right gains more from quicker decisions than they lose by an error."""
        self._sides.speed = self._settings.speed * float(
            np.interp(self._posterior.accuracy, (0.75, 0.85, 0.98), (0.7, 1, 1.8))
        )
        super().begin_choice()


class HexOSpell(Speller):
    Settings = HexSettings

    def __init__(self, settings: HexSettings, context: Context) -> None:
        super().__init__(settings, context)
        self._selector = self._arrow = ArrowSelector(
            settings.threshold, settings.turn_s, settings.select_s, settings.lock_s
        )
        self._start = 0

    def make_keyboard(self, model: LanguageModel) -> Keyboard:
        self._hexagons = Hexagons(model)
        return self._hexagons

    def begin_choice(self) -> None:
        self._start = self._hexagons.likeliest
        self._selecting.restart(self._start)

    def way_of(self, choice: Choice) -> int:
        """Only choices without any turning are alike."""
        return 0 if choice.group == self._start else self._attempts

    def arrow(self) -> Arrow:
        return Arrow(self._arrow.angle, min(1.0, self._arrow.length), self._arrow.turning, self._arrow.sectors_per_s)
