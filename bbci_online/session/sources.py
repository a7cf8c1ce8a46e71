"""Where a run's samples come from."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from bbci_online.dsp.steps import STEP_S, STEPS_PER_SECOND
from bbci_online.eeg.channels import Channel
from bbci_online.eeg.stream import StreamDescription
from bbci_online.session.feed import Feed, Piece
from bbci_online.simulation.brain import Brain, describe
from bbci_online.simulation.coin import Coin
from bbci_online.simulation.mind import Intent
from bbci_online.simulation.users import find_user


class Source(ABC):
    publishes = False
    """Whether markers and control values go out on LSL."""
    is_control = False
    """Whether the samples are control values already, not EEG."""
    mains_hz: float | None = None

    def __init__(self, description: StreamDescription) -> None:
        self.description = description
        self.feed = Feed(description.sfreq, len(description.channels))

    @property
    def is_simulated(self) -> bool:
        return self.description.origin == "simulation"

    @property
    def marker_stream(self) -> str | None:
        return None

    @property
    def is_gone(self) -> bool:
        return False

    @abstractmethod
    def read(self, start: int, n_samples: int, timeout_s: float) -> Piece | None: ...

    def start(self) -> None:  # noqa: B027
        """Lets the samples flow, if they do not already."""

    def tell(self, intent: Intent, stamp: float, hurry: bool) -> None:  # noqa: B027
        """Only a simulated participant listens. With `hurry`, their clock may run fast."""

    def close(self) -> None:  # noqa: B027
        pass


class InProcessSource(Source):
    """Makes each step's samples when they are asked for, so a run is repeatable and as fast as it computes."""

    def __init__(self, description: StreamDescription, respond: Callable[[Intent], np.ndarray], paced: bool) -> None:
        super().__init__(description)
        self._respond, self._paced = respond, paced
        self._intent = Intent()
        self._due = 0.0

    def tell(self, intent: Intent, stamp: float, hurry: bool) -> None:
        self._intent = intent

    def read(self, start: int, n_samples: int, timeout_s: float) -> Piece | None:
        while self.feed.count < start + n_samples:
            if self._paced:
                self._due = max(self._due + STEP_S, time.monotonic() - STEP_S)
                time.sleep(max(0.0, self._due - time.monotonic()))
            samples = self._respond(self._intent)
            self.feed.push_samples(samples, (self.feed.count + 1 + np.arange(len(samples))) / self.description.sfreq)
        return self.feed.read(start, n_samples, 0)


def fast_participant(user: str, seed: int | None) -> Source:
    brain = Brain(find_user(user), seed)

    def respond(intent: Intent) -> np.ndarray:
        brain.intend(intent)
        return brain.step()

    return InProcessSource(describe(f"simulated-{user}"), respond, paced=False)


def coin_participant(accuracy: float, seed: int | None, paced: bool) -> Source:
    coin = Coin(accuracy, ("left", "right"), seed)
    description = StreamDescription(
        f"accuracy={accuracy:g}", STEPS_PER_SECOND, (Channel("control", "misc"),), "simulation"
    )
    source = InProcessSource(description, lambda intent: np.array([[coin.control(intent)]]), paced)
    source.is_control = True
    return source
