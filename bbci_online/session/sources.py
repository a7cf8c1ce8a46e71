"""Where a run's samples come from."""

import logging
import time
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Protocol

import numpy as np

from bbci_online.calibration.cues import resolve_classes
from bbci_online.calibration.prior import fingerprint
from bbci_online.decoding.model import Model
from bbci_online.dsp.steps import STEP_S, STEPS_PER_SECOND
from bbci_online.eeg.channels import Channel
from bbci_online.eeg.markers import Marker
from bbci_online.eeg.recording import Recording
from bbci_online.eeg.stream import StreamDescription
from bbci_online.errors import BbciError, listing
from bbci_online.session.feed import Feed, Piece
from bbci_online.simulation.brain import Brain, describe
from bbci_online.simulation.coin import Coin
from bbci_online.simulation.mind import Intent
from bbci_online.simulation.recorded import RecordedBrain
from bbci_online.simulation.users import find_user


class Participant(Protocol):
    def intend(self, intent: Intent) -> None: ...

    def step(self) -> tuple[np.ndarray, list[Marker]]: ...


class Source(ABC):
    publishes = False
    """Whether markers and control values go out on LSL."""
    is_control = False
    """Whether the samples are control values already, not EEG."""
    is_recorded = False
    """Whether it is a recorded participant."""
    is_paced = True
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

    def mark_now(self, label: str, ago_s: float) -> None:  # noqa: B027
        """Puts something that happened in this process, such as a key press, onto the EEG."""

    def close(self) -> None:  # noqa: B027
        pass


class InProcessSource(Source):
    """Makes each step's samples when they are asked for, so a run is repeatable and as fast as it computes."""

    def __init__(self, description: StreamDescription, participant: Participant, paced: bool) -> None:
        super().__init__(description)
        self._participant, self.is_paced = participant, paced
        self._due = 0.0

    def tell(self, intent: Intent, stamp: float, hurry: bool) -> None:
        self._participant.intend(intent)

    def read(self, start: int, n_samples: int, timeout_s: float) -> Piece | None:
        sfreq = self.description.sfreq
        while self.feed.count < start + n_samples:
            if self.is_paced:
                self._due = max(self._due + STEP_S, time.monotonic() - STEP_S)
                time.sleep(max(0.0, self._due - time.monotonic()))
            samples, markers = self._participant.step()
            self.feed.push_samples(samples, (self.feed.count + 1 + np.arange(len(samples))) / sfreq)
            for marker in markers:
                self.feed.push_marker(marker.label, (marker.sample + 1) / sfreq)
        return self.feed.read(start, n_samples, 0)


def fast_participant(user: str, seed: int | None) -> Source:
    return InProcessSource(describe(f"simulated-{user}"), Brain(find_user(user), seed), paced=False)


def coin_participant(accuracy: float, seed: int | None, paced: bool) -> Source:
    description = StreamDescription(
        f"accuracy={accuracy:g}", STEPS_PER_SECOND, (Channel("control", "misc"),), "simulation"
    )
    source = InProcessSource(description, Coin(accuracy, ("left", "right"), seed), paced)
    source.is_control = True
    return source


def recorded_participant(
    recordings: Sequence[Recording],
    classes: Mapping[str, str] | None,
    model: Model | None,
    seed: int | None,
    paced: bool,
) -> Source:
    """Leaves out the recordings that trained the model."""
    trained_on = model.provenance.get("fingerprints", []) if model else []
    unused = [recording for recording in recordings if fingerprint(recording) not in trained_on]
    if used := [recording.name for recording in recordings if recording not in unused]:
        if not unused:
            raise BbciError(
                f"The model was trained on {listing(used)}. Simulate with another recording of that person."
            )
        logging.getLogger(__name__).warning("Left out, because the model was trained on them: %s.", listing(used))
    brain = RecordedBrain(unused, resolve_classes(unused, classes or (model.classes if model else None)), seed)
    source = InProcessSource(brain.description, brain, paced)
    source.is_recorded = True
    return source
