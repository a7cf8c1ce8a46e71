"""What a stream says about itself, and what an operator knows better."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any, Literal

import numpy as np
from pydantic import Field, field_validator

from bbci_online.eeg.channels import VOLTAGE_TYPES, Channel, channel_type, complete_names, microvolts_in
from bbci_online.errors import BbciError
from bbci_online.settings import Settings


@dataclass(frozen=True)
class DeclaredStream:
    """The lists have an entry per channel, but may be too short."""

    name: str
    type: str
    n_channels: int
    labels: Sequence[str]
    types: Sequence[str]
    units: Sequence[str]
    factors: Sequence[str]


def matches(text: str, patterns: Sequence[str]) -> bool:
    return any(fnmatchcase(text.casefold(), pattern.casefold()) for pattern in patterns)


def _factor(text: str) -> float:
    try:
        return float(text) if math.isfinite(float(text)) and float(text) else 1.0
    except ValueError:
        return 1.0


class AmplifierSettings(Settings):
    """Corrects what a stream says about itself. Patterns may hold * and ?."""

    stream_names: tuple[str, ...] = ()
    stream_labels: tuple[str, ...] = ()
    stream_type: str | None = None
    channels: tuple[str, ...] | None = None
    not_eeg: tuple[str, ...] = ()
    max_channels: int | None = Field(None, ge=1)
    unit: Literal["V", "mV", "uV", "nV"] | None = None
    markers: str | None = None
    mains_hz: float | None = Field(None, gt=0)
    note: str | None = None

    @field_validator("unit", mode="before")
    @classmethod
    def _any_spelling(cls, unit: Any) -> Any:
        spelled = {"v": "V", "volt": "V", "mv": "mV", "nv": "nV", "uv": "uV", "μv": "uV", "microvolt": "uV"}
        return spelled.get(unit.casefold().removesuffix("s"), unit) if isinstance(unit, str) else unit

    def recognises(self, stream: DeclaredStream) -> bool:
        has_labels = bool(self.stream_labels) and set(self.stream_labels) <= set(stream.labels)
        has_shape = (
            stream.type == self.stream_type and not any(stream.labels) and stream.n_channels == len(self.channels or ())
        )
        return matches(stream.name, self.stream_names) or has_labels or has_shape

    def applied_to(self, stream: DeclaredStream) -> tuple[tuple[Channel, ...], np.ndarray]:
        """The channels, and each one's factor to microvolts."""
        count = stream.n_channels
        if self.channels and len(self.channels) != count:
            raise BbciError(
                f"{len(self.channels)} channel names are given, but '{stream.name}' has {count} channels. "
                "Give one name for each."
            )
        if count > (self.max_channels or count):
            raise BbciError(
                f"'{stream.name}' has {count} channels, and this amplifier at most {self.max_channels}. "
                "It is probably a "
                "spectrum (FFT). Choose the stream with the time series."
            )
        types, units, factors = ([*values, *[""] * count] for values in (stream.types, stream.units, stream.factors))
        channels, scales = [], []
        for index, name in enumerate(complete_names(self.channels or stream.labels, count)):
            renamed = self.channels and (index >= len(stream.labels) or name != stream.labels[index])
            kind = channel_type(name, "misc" if matches(name, self.not_eeg) else "" if renamed else types[index])
            channels.append(Channel(name, kind))
            scales.append(
                _factor(factors[index]) * microvolts_in(self.unit or units[index]) if kind in VOLTAGE_TYPES else 1
            )
        return tuple(channels), np.array(scales, float)
