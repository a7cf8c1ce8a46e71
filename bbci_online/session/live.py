"""Sources that arrive over LSL: an amplifier, or a replay or simulator that we start ourselves."""

import logging
from contextlib import ExitStack
from dataclasses import asdict

from bbci_online.eeg.amplifier import AmplifierSettings
from bbci_online.eeg.positions import NO_MOTOR_CHANNELS, grid_points, motor_area
from bbci_online.eeg.recording import Recording
from bbci_online.errors import BbciError
from bbci_online.files.amplifiers import recognise
from bbci_online.lsl.acquisition import Acquisition
from bbci_online.lsl.discovery import WAIT_S
from bbci_online.lsl.intent import IntentOutlet
from bbci_online.lsl.outlets import local_clock
from bbci_online.session.feed import Piece
from bbci_online.session.senders import start_replay, start_simulator
from bbci_online.session.sources import Source
from bbci_online.simulation.mind import Intent

_SIMULATOR_START_S = 60.0


class LiveSource(Source):
    publishes = True

    def __init__(self, name: str, amplifier: AmplifierSettings | None = None, wait_s: float = WAIT_S) -> None:
        self._acquisition = Acquisition(name, amplifier, recognise, wait_s)
        super().__init__(self._acquisition.description)
        self.mains_hz = self._acquisition.amplifier.mains_hz
        points = grid_points(self.description.channel_names).values()
        for note in (
            self._acquisition.amplifier.note,
            points and not any(map(motor_area, points)) and NO_MOTOR_CHANNELS,
        ):
            if note:
                logging.getLogger(__name__).warning("%s", note)
        self.cleanup = ExitStack()
        self._intents: IntentOutlet | None = None
        self._started = False

    @property
    def marker_stream(self) -> str | None:
        return self._acquisition.marker_name

    @property
    def is_gone(self) -> bool:
        return self._acquisition.is_gone

    def start(self) -> None:
        if self._started:
            return
        self._started = True
        if self.is_simulated:
            self._intents = IntentOutlet(self.description.name)
            if not self._intents.wait_for_listener(WAIT_S):
                raise BbciError(
                    f"The simulated participant '{self.description.name}' is not watching this experiment. "
                    "Close any other experiment that uses it, or restart it."
                )
        self.cleanup.callback(self._acquisition.close)
        self._acquisition.start(self.feed)

    def rename_channels(self, names: tuple[str, ...]) -> None:
        self._acquisition.rename_channels(names)
        self.description = self._acquisition.description

    def read(self, start: int, n_samples: int, timeout_s: float) -> Piece | None:
        return self.feed.read(start, n_samples, timeout_s)

    def tell(self, intent: Intent, stamp: float, hurry: bool) -> None:
        if self._intents:
            self._intents.send({"intent": asdict(intent), "seen_at": stamp, "hurry": hurry}, stamp)

    def mark_now(self, label: str, ago_s: float) -> None:
        if self.description.origin == "amplifier":
            self.feed.push_marker(label, local_clock() - ago_s)

    def close(self) -> None:
        self.cleanup.close()
        # Last, so that the simulator is gone before it could complain of a lost stream.
        if self._intents:
            self._intents.close()


def _connect(name: str, sender: ExitStack, amplifier: AmplifierSettings | None) -> LiveSource:
    """The source takes over ending its sender."""
    with sender:
        source = LiveSource(name, amplifier, _SIMULATOR_START_S)
        source.cleanup.push(sender.pop_all())
    return source


def simulated_amplifier(user: str, seed: int | None, amplifier: AmplifierSettings | None = None) -> LiveSource:
    return _connect(*start_simulator(user, seed), amplifier)


def looped_replay(recording: Recording, amplifier: AmplifierSettings | None = None) -> LiveSource:
    return _connect(*start_replay(recording), amplifier)
