"""What an operator knows about an amplifier that its stream does not say."""

from typing import Literal

from pydantic import Field

from bbci_online.settings import Settings


class AmplifierSettings(Settings):
    """Corrects what a stream says about itself."""

    channels: tuple[str, ...] | None = None
    unit: Literal["V", "mV", "uV", "µV", "nV"] | None = None
    markers: str | None = None
    mains_hz: float | None = Field(None, gt=0)
