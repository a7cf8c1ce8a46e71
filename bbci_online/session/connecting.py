"""From what the operator asked for to a source."""

from bbci_online.eeg.amplifier import AmplifierSettings
from bbci_online.session.sources import Source, coin_participant, fast_participant
from bbci_online.simulation.users import stated_accuracy


def connect(
    stream: str | None, user: str | None, amplifier: AmplifierSettings | None, seed: int | None, fast: bool
) -> Source:
    """To the named stream, or else to a simulated participant."""
    if user is not None and (accuracy := stated_accuracy(user)) is not None:
        return coin_participant(accuracy, seed, paced=not fast)
    if user is not None and fast:
        return fast_participant(user, seed)
    from bbci_online.session.live import LiveSource, simulated_amplifier

    return LiveSource(str(stream), amplifier) if user is None else simulated_amplifier(user, seed)
