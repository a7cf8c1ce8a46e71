"""The base of everything that is read from YAML or JSON."""

from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from bbci_online.errors import BbciError, unknown


class Settings(BaseModel):
    """Immutable, with no unknown keys and no NaN."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)


SettingsType = TypeVar("SettingsType", bound=Settings)


def changed(settings: SettingsType, refusal: str, /, **changes: Any) -> SettingsType:
    """A checked copy. `refusal` begins the error message."""
    kind = type(settings)
    for key in changes.keys() - kind.model_fields.keys():
        raise unknown("setting", key, kind.model_fields)
    try:
        return kind.model_validate(settings.model_dump() | changes)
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
