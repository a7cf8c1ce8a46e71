"""From what the operator asked for to a source."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from bbci_online.decoding.model import Model
from bbci_online.files.reading import open_recordings
from bbci_online.session.sources import Source, coin_participant, fast_participant, recorded_participant
from bbci_online.simulation.users import USERS, stated_accuracy


def simulated(
    users: Sequence[str],
    seed: int | None,
    fast: bool,
    classes: Mapping[str, str] | None = None,
    model: Model | None = None,
) -> Source:
    """`users` is one simulated participant, or the files of a recorded one."""
    first = users[0]
    if len(users) > 1 or (first not in USERS and (Path(first).exists() or Path(first).suffix[1:2].isalpha())):
        paths = [Path(part) for user in users for part in ([user] if Path(user).exists() else user.split(","))]
        return recorded_participant(open_recordings(paths), classes, model, seed, paced=not fast)
    if (accuracy := stated_accuracy(first)) is not None:
        return coin_participant(accuracy, seed, paced=not fast)
    if fast:
        return fast_participant(first, seed)
    from bbci_online.session.live import simulated_amplifier

    return simulated_amplifier(first, seed)
