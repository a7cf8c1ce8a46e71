"""The base of everything that is read from YAML or JSON."""

from pydantic import BaseModel, ConfigDict, ValidationError


class Settings(BaseModel):
    """Immutable, with no unknown keys and no NaN."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)


def first_problem(error: ValidationError) -> str:
    problem = error.errors()[0]
    message = problem["msg"].removeprefix("Value error, ").rstrip(".")
    key = ".".join(str(part) for part in problem["loc"])
    if not key:
        return message
    found = f" (found {problem['input']!r:.60})" if problem["type"] != "missing" else ""
    return f"'{key}': {message[0].lower()}{message[1:]}{found}"
