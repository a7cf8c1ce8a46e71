"""What an experiment tells other programs over LSL."""

from collections.abc import Sequence

from bbci_online.lsl.outlets import MARKER_STREAM, TEXT_STREAM, ControlOutlet, TextOutlet


class Publisher:
    """Its streams last for the whole experiment, so listeners connect once."""

    def __init__(self, owner: str) -> None:
        self._owner = owner
        self._markers = TextOutlet(MARKER_STREAM, owner)
        self._control: ControlOutlet | None = None
        self._text: TextOutlet | None = None

    def announce_control(self, names: Sequence[str]) -> None:
        if self._control is None or self._control.names != list(names):
            self._control = ControlOutlet(names, self._owner)

    def announce_text(self, wanted: bool) -> None:
        self._text = (self._text or TextOutlet(TEXT_STREAM, self._owner, "Text")) if wanted else None

    def text(self, text: str, stamp: float) -> None:
        if self._text:
            self._text.push(text, stamp)

    def control(self, values: Sequence[float], stamp: float) -> None:
        if self._control:
            self._control.push(values, stamp)

    def marker(self, label: str, stamp: float) -> None:
        self._markers.push(label, stamp)

    def close(self) -> None:
        for outlet in (self._control, self._markers, self._text):
            if outlet:
                outlet.close()
