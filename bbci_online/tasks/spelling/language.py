"""The probability of the next character, from wordfreq's word frequencies."""

from bisect import bisect_left
from collections import Counter, defaultdict
from functools import lru_cache
from itertools import islice

import numpy as np

from bbci_online.tasks.spelling.symbols import DIGITS, LETTERS, PUNCTUATION, Language

_WORDS, _WORDS_FOR_TRIGRAMS = 60_000, 12_000
_UNKNOWN_WORDS = 0.04
_PERSONAL_WORD, _ALL_PERSONAL_WORDS = 0.003, 0.15
# Spread evenly over all characters, which bounds the cost of the least expected one.
_FLOOR = 0.006
_WORD_ENDS = {" ": 0.86, ".": 0.06, ",": 0.04, "?": 0.025, "!": 0.01, "-": 0.005}
_LONG_VOWELS = ("ei", "ie", "au", "eu", "äu")


def _folded(word: str) -> str:
    """wordfreq spells ß as ss."""
    return word.replace("ß", "ss")


class LanguageModel:
    """A word is one of the known ones or, with a small probability, any string that looks like the language."""

    def __init__(self, language: Language, characters: str, personal_words: tuple[str, ...] = ()) -> None:
        import wordfreq

        self.characters = characters
        allowed = set(LETTERS[language] + "'")
        listed = islice(wordfreq.get_frequency_dict(language, "large").items(), _WORDS)
        frequencies = {word: frequency for word, frequency in listed if allowed.issuperset(word)}
        self._trigrams: dict[str, Counter[str]] = defaultdict(Counter)
        for word in islice(frequencies, _WORDS_FOR_TRIGRAMS):
            padded = f"  {word} "
            for at in range(2, len(padded)):
                for context in (padded[at - 2 : at], padded[at - 1]):
                    self._trigrams[context][padded[at]] += 1
        for word in map(_folded, personal_words):
            frequencies[word] = frequencies.get(word, 0) + min(
                _PERSONAL_WORD, _ALL_PERSONAL_WORDS / len(personal_words)
            )
        self._frequencies, self._words = frequencies, sorted(frequencies)
        self._cumulative = np.cumsum([0, *(frequencies[word] for word in self._words)])
        self._ends = self._spread(_WORD_ENDS)

    def _spread(self, masses: dict[str, float]) -> np.ndarray:
        values = np.array([masses.get(character, 0.0) for character in self.characters])
        return values / values.sum()

    def _mass(self, prefix: str) -> float:
        first, last = bisect_left(self._words, prefix), bisect_left(self._words, prefix + "\U0010ffff")
        return float(self._cumulative[last] - self._cumulative[first])

    def _by_sound(self, prefix: str, character: str) -> float:
        probability = 1 / len(self.characters)
        for context in ((" " + prefix)[-1:], ("  " + prefix)[-2:]):
            counts = self._trigrams.get(context, Counter())
            probability = (counts[character] + 10 * probability) / (counts.total() + 10)
        return probability

    def _in_word(self, word: str) -> np.ndarray:
        prefix = _folded(word)[-30:]
        unknown = _UNKNOWN_WORDS * np.prod([self._by_sound(prefix[:at], prefix[at]) for at in range(len(prefix))])
        masses = {
            character: self._mass(prefix + character) + unknown * self._by_sound(prefix, character)
            for character in self.characters
            if character not in DIGITS and character not in _WORD_ENDS
        }
        if "ß" in masses:
            masses["ß"] = self._mass(prefix + "ss") * (0.75 if prefix.endswith(_LONG_VOWELS) else 0.2)
            masses["s"] -= masses["ß"]
        ending = self._frequencies.get(prefix, 0) + unknown * self._by_sound(prefix, " ") if prefix else 0
        values = np.array([masses.get(character, 0.0) for character in self.characters]) + ending * self._ends
        return values / values.sum()

    def next_character(self, text: str) -> np.ndarray:
        """A probability for each of `characters`."""
        word = text[max(text.rfind(mark) for mark in (*_WORD_ENDS, *DIGITS)) + 1 :]
        values, digits = self._in_word(word), self._spread(dict.fromkeys(DIGITS, 1.0))
        if not word and text[-1:].isdigit():
            values = 0.45 * digits + 0.5 * self._ends + 0.05 * values
        elif not word and text and text[-1] in PUNCTUATION and text[-1] != "-":
            values = 0.9 * self._spread({" ": 1.0}) + 0.05 * digits + 0.05 * values
        elif not word:
            values = 0.98 * values + 0.02 * digits
        return (1 - _FLOOR) * values + _FLOOR / len(values)

    def letter_frequencies(self) -> np.ndarray:
        """With no context, as in the paper's typewriter."""
        counts: dict[str, float] = defaultdict(float)
        for word, frequency in islice(self._frequencies.items(), _WORDS_FOR_TRIGRAMS):
            for character in word + " ":
                counts[character] += frequency
        values = self._spread(counts) + 0.03 * self._ends
        return (1 - 5 * _FLOOR) * values / values.sum() + 5 * _FLOOR / len(values)


language_model = lru_cache(maxsize=4)(LanguageModel)
