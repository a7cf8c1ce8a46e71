"""The base of everything that is read from YAML or JSON."""

import re
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from bbci_online.errors import BbciError, unknown


class Settings(BaseModel):
    """Immutable, with no unknown keys and no NaN."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)


SettingsType = TypeVar("SettingsType", bound=Settings)


def validated(kind: type[SettingsType], values: dict[str, Any]) -> SettingsType:
    """Forgives what has only one reading: a decimal comma, another letter case, one name where a list is wanted."""
    while True:
        try:
            return kind.model_validate(values)
        except ValidationError as error:
            mended = {
                key: _mended(values[key], problem["type"])
                for problem in error.errors()
                if problem["loc"] and (key := str(problem["loc"][0])) in values
            }
            if all(value == values[key] for key, value in mended.items()):
                raise
            values = values | mended


def _mended(value: Any, problem: str) -> Any:
    if not isinstance(value, str):
        return (
            [_mended(item, problem) for item in value] if isinstance(value, list) and problem != "tuple_type" else value
        )
    if problem == "float_parsing" and re.fullmatch(r"[-+]?(0,\d+|\d+,(\d\d?|\d{4,}))", value):
        return value.replace(",", ".")
    if problem == "tuple_type":
        return [item.strip() for item in value.split(";" if ";" in value else ",")]
    return value.casefold() if problem == "literal_error" else value


def changed(settings: SettingsType, refusal: str, /, **changes: Any) -> SettingsType:
    """A checked copy. `refusal` begins the error message."""
    kind = type(settings)
    for key in changes.keys() - kind.model_fields.keys():
        raise unknown("setting", key, kind.model_fields)
    try:
        return validated(kind, settings.model_dump() | changes)
    except ValidationError as error:
        raise BbciError(f"{refusal}: {first_problem(error)}.") from None


def first_problem(error: ValidationError) -> str:
    problem = error.errors()[0]
    message = problem["msg"].removeprefix("Value error, ").rstrip(".")
    key = ".".join(str(part) for part in problem["loc"])
    if not key:
        return message
    found = f" (found {problem['input']!r:.60})" if problem["type"] != "missing" else ""
    return f"'{key}': {message[0].lower()}{message[1:]}{found}"


def assignments(pairs: list[str]) -> dict[str, Any]:
    """Overrides typed as key=value."""
    if wrong := [pair for pair in pairs if "=" not in pair]:
        raise BbciError(f"Cannot read the setting '{wrong[0]}'. Write it as key=value, as in window_ms=500.")
    return {
        key.strip().casefold(): value.strip().strip("[]") for key, _, value in (pair.partition("=") for pair in pairs)
    }
