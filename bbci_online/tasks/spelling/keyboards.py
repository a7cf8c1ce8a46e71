"""How choices among groups of symbols become text. A keyboard knows nothing of time or control values."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from bbci_online.tasks.spelling.language import LanguageModel
from bbci_online.tasks.spelling.symbols import BACK, DELETE, FINISH, MORE, REST, Groups, aim, wanted


@dataclass(frozen=True)
class Decision:
    text: str
    groups: Groups
    chosen: int

    def leads_to(self, goal: str) -> bool:
        return self.chosen == aim(self.groups, wanted(self.text, goal))


def halfway(masses: np.ndarray, last: int | None = None) -> int:
    """Where to cut so that both sides are as likely, with at least one symbol on each."""
    return 1 + int(np.abs(np.cumsum(masses)[: last or len(masses) - 1] - masses.sum() / 2).argmin())


class Keyboard(ABC):
    """A signal stuck on one side ends at rest or finish, so it types nothing."""

    def __init__(self, model: LanguageModel) -> None:
        self.model = model
        self.symbols = (REST, DELETE, *model.characters, FINISH)
        self.text = ""
        self.decisions: list[Decision] = []
        self.groups: Groups = ()

    @abstractmethod
    def begin_symbol(self) -> None:
        """Sets `groups` for a fresh choice."""

    @abstractmethod
    def narrow(self, chosen: int) -> str | None:
        """Sets `groups` anew, or returns the symbol that is now settled."""

    def choose(self, chosen: int) -> str | None:
        """Types what is settled, and returns it; commands are left to the caller."""
        self.decisions.append(Decision(self.text, self.groups, chosen))
        if (symbol := self.narrow(chosen)) is not None:
            self.enter(symbol)
        return symbol

    def enter(self, symbol: str) -> None:
        self.restore(self.text[:-1] if symbol == DELETE else self.text + symbol * (len(symbol) == 1))

    def restore(self, text: str) -> None:
        self.text = text
        self.begin_symbol()

    def likelihoods(self) -> dict[str, float]:
        """For drawing the likely symbols larger."""
        return {}


class SplitTree(Keyboard):
    """The paper's typewriter: the alphabet is halved by letter probability until one symbol is left."""

    _DELETE, _COMMAND, _BACK_SHARE = 0.12, 0.004, 0.12

    def __init__(self, model: LanguageModel) -> None:
        super().__init__(model)
        masses = [self._COMMAND, self._DELETE, *model.letter_frequencies(), self._COMMAND]
        self._masses = dict(zip(self.symbols, masses, strict=True))
        self.begin_symbol()

    def begin_symbol(self) -> None:
        self._split(self.symbols, ())

    def _split(self, symbols: tuple[str, ...], way_out: tuple[str, ...]) -> None:
        masses = [self._masses[symbol] for symbol in symbols]
        cut = halfway(np.array(masses + [self._BACK_SHARE * sum(masses)] * len(way_out)), len(symbols) - 1 or 1)
        self.groups = symbols[:cut], symbols[cut:] + way_out

    def narrow(self, chosen: int) -> str | None:
        group = self.groups[chosen]
        if len(group) == 1:
            return group[0]
        self._split(tuple(symbol for symbol in group if symbol != BACK), (BACK,))
        return None


class Hexagons(Keyboard):
    """Hex-o-Spell: six groups of five, then the five spread out and an empty sixth. Rare symbols are on later pages."""

    def __init__(self, model: LanguageModel) -> None:
        super().__init__(model)
        first = (*(symbol for symbol in model.characters if "a" <= symbol <= "z"), " ", ".", DELETE)
        ordered = (*first, REST, FINISH, *(symbol for symbol in model.characters if symbol not in first))
        self._pages = [(*ordered[start : start + 29], MORE) for start in range(0, len(ordered), 29)]
        self.begin_symbol()

    def begin_symbol(self) -> None:
        self._masses = dict(zip(self.model.characters, self.model.next_character(self.text).tolist(), strict=True))
        self._turn_to(0)

    def _turn_to(self, page: int) -> None:
        self._page, self._is_spread = page % len(self._pages), False
        symbols = self._pages[self._page]
        self.groups = tuple(symbols[start : start + 5] or (BACK,) for start in range(0, 30, 5))
        self.likeliest = int(np.argmax([sum(map(self._mass, group)) for group in self.groups]))

    def _mass(self, symbol: str) -> float:
        return self._masses.get(symbol, 0.05 if symbol == DELETE else 0.0)

    def narrow(self, chosen: int) -> str | None:
        group = self.groups[chosen]
        if group == (BACK,) or (self._is_spread and group == (MORE,)):
            self._turn_to(self._page + (group == (MORE,)))
        elif self._is_spread:
            return group[0]
        else:
            # The likeliest symbol lies where the arrow points already, and the others follow in turn.
            ranked = [(symbol,) for symbol in sorted(group, key=self._mass, reverse=True)] + [(BACK,)] * (
                6 - len(group)
            )
            self.groups = tuple(ranked[(index - chosen) % 6] for index in range(6))
            self._is_spread, self.likeliest = True, chosen
        return None
