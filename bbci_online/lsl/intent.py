"""The line from an experiment to a simulated participant in another process; it stands in for their eyes."""

import json
from contextlib import suppress
from typing import Any

import pylsl
from pylsl.util import LostError
from pylsl.util import TimeoutError as LslTimeout

from bbci_online.lsl.discovery import StreamWatcher
from bbci_online.lsl.outlets import TextOutlet, source_id

INTENT_STREAM = "bbci-intent"


class IntentOutlet(TextOutlet):
    def __init__(self, amplifier_name: str) -> None:
        super().__init__(INTENT_STREAM, amplifier_name, "Simulation")

    def send(self, message: dict[str, Any], stamp: float) -> None:
        self.push(json.dumps(message), stamp)


class IntentInlet:
    """Follows whichever experiment is connected to the named amplifier, one after another."""

    def __init__(self, amplifier_name: str) -> None:
        self._source_id = source_id(INTENT_STREAM, amplifier_name)
        self._watcher: StreamWatcher | None = None
        self._inlet: pylsl.StreamInlet | None = None
        self._tried: set[str] = set()

    def receive(self, timeout_s: float) -> list[dict[str, Any]]:
        if self._inlet is None:
            self._connect()
        if self._inlet is None:
            return []
        try:
            rows, _ = self._inlet.pull_chunk(timeout_s, min_samples=1)
        except LostError:
            self._inlet = None
            return []
        return [json.loads(row[0]) for row in rows]

    def _connect(self) -> None:
        self._watcher = self._watcher or StreamWatcher()
        for info in self._watcher.infos():
            if info.source_id() == self._source_id and info.uid() not in self._tried:
                self._tried.add(info.uid())
                with suppress(LslTimeout, LostError):
                    inlet = pylsl.StreamInlet(info, recover=False)
                    inlet.info(2.0)
                    inlet.open_stream(2.0)
                    self._inlet, self._watcher = inlet, None
