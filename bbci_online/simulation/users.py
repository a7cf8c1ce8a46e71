"""The simulated people."""

from dataclasses import dataclass

from bbci_online.errors import BbciError, unknown


@dataclass(frozen=True)
class User:
    rhythm_uv: float
    """The idle mu rhythm at its strongest electrode."""
    desynchronisation: float
    """The share of its amplitude that imagery takes away, on average."""
    lapse_rate: float
    """The share of attempts in which the mind is elsewhere."""
    readiness_uv: float
    """The negativity opposite the moving hand, at the key press."""


USERS = {
    "good": User(rhythm_uv=10.0, desynchronisation=0.62, lapse_rate=0.07, readiness_uv=12.0),
    "average": User(rhythm_uv=7.0, desynchronisation=0.225, lapse_rate=0.12, readiness_uv=8.0),
    "poor": User(rhythm_uv=5.0, desynchronisation=0.17, lapse_rate=0.16, readiness_uv=4.0),
    "none": User(rhythm_uv=5.0, desynchronisation=0.0, lapse_rate=0.0, readiness_uv=0.0),
}


def find_user(name: str) -> User:
    if stated_accuracy(name) is not None:
        raise BbciError(f"'{name}' has no EEG. Use it with 'bbci run --simulate', or choose {', '.join(USERS)}.")
    if name not in USERS:
        raise unknown("simulated participant", name, [*USERS, "accuracy=P"])
    return USERS[name]


def stated_accuracy(name: str) -> float | None:
    """P, if the name is `accuracy=P`."""
    if not name.startswith("accuracy="):
        return None
    try:
        accuracy = float(name.removeprefix("accuracy="))
    except ValueError:
        accuracy = -1
    if not 0 <= accuracy <= 1:
        raise BbciError(f"In '{name}' the accuracy must be a number from 0 to 1, as in accuracy=0.9.")
    return accuracy
