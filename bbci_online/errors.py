"""Errors that a user can put right, and the wording they share."""

from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path


class BbciError(ValueError):
    """Names a cause and a remedy; front ends show it without a traceback."""


class Cancelled(Exception):
    """Raised by a progress callback to stop long work."""


def listing(names: Iterable[object], limit: int = 40) -> str:
    texts = [str(name) for name in names]
    more = f" and {len(texts) - limit} more" if len(texts) > limit else ""
    return ", ".join(texts[:limit]) + more if texts else "none"


def unknown(kind: str, name: str, known: Iterable[str], where: str = "") -> BbciError:
    """The error for a name that does not exist: the nearest one, and all that do."""
    choices = list(known)
    by_case = {choice.casefold(): choice for choice in choices}
    nearest = get_close_matches(name.casefold(), by_case, n=1)
    hint = f" Did you mean '{by_case[nearest[0]]}'?" if nearest else ""
    return BbciError(f"There is no {kind} '{name}'{where}.{hint} Available: {listing(choices)}.")


def require_file(path: Path, kind: str) -> None:
    if path.is_file():
        return
    folder = path if path.is_dir() else next(parent for parent in path.absolute().parents if parent.is_dir())
    present = listing(sorted(entry.name for entry in folder.iterdir() if not entry.name.startswith(".")), limit=20)
    cause = "is a folder" if path.is_dir() else "does not exist"
    raise BbciError(f"The {kind} '{path}' {cause}. Check the path; '{folder}' holds: {present}.")


def require_new(path: Path) -> None:
    if path.exists():
        raise BbciError(f"'{path}' already exists, and nothing is overwritten. Choose another name, or remove it.")


def describe(error: BaseException) -> str:
    """One line for the operator about any error."""
    if isinstance(error, BbciError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        place = f" '{error.filename}'" if error.filename else " a file"
        return f"Cannot use{place}: {error.strerror}. Check the path, its permissions and the free disk space."
    if isinstance(error, MemoryError):
        return "The memory is used up. Close other programs, or work on fewer or shorter recordings."
    return f"Unexpected {type(error).__name__}: {error}"
