"""What can be chosen, and which choice leads to a text."""

import unicodedata
from typing import Literal

Language = Literal["en", "de"]
# Commands are longer than one character, so no text can be mistaken for one.
DELETE, REST, FINISH, BACK, MORE = "delete", "rest", "finish", "back", "more"
LETTERS: dict[Language, str] = {"en": "abcdefghijklmnopqrstuvwxyz", "de": "aäbcdefghijklmnoöpqrsßtuüvwxyz"}
DIGITS, PUNCTUATION = "0123456789", ".,?!'-"
Groups = tuple[tuple[str, ...], ...]


def plain(text: str) -> str:
    """As it is spelled: in lower case, with single spaces."""
    return " ".join(unicodedata.normalize("NFC", text).lower().split())


def characters(language: Language, extra: str = "") -> str:
    """In the order shown. Any other character in `extra`, as in a name, follows the letters."""
    known = " " + LETTERS[language]
    return known + "".join(sorted(set(extra) - set(known + DIGITS + PUNCTUATION))) + DIGITS + PUNCTUATION


def agreeing(text: str, goal: str) -> int:
    """How many characters agree before the first that does not."""
    return next(
        (at for at, pair in enumerate(zip(text, goal, strict=False)) if pair[0] != pair[1]), min(len(text), len(goal))
    )


def wanted(text: str, goal: str) -> str:
    if not goal.startswith(text):
        return DELETE
    return goal[len(text)] if len(text) < len(goal) else FINISH


def aim(groups: Groups, symbol: str) -> int | None:
    """The group that holds the symbol, or else the way to it."""
    return next(
        (index for sought in (symbol, MORE, BACK) for index, group in enumerate(groups) if sought in group), None
    )
