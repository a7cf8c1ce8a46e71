"""What an operator may decide about training. Whatever is left at None is chosen from the data."""

from typing import Self

from pydantic import Field, model_validator

from bbci_online.settings import Settings
from bbci_online.spatial.patches import CENTRES


class TrainingSettings(Settings):
    method: str = "csp"
    pair: tuple[str, str] | None = None
    band_hz: tuple[float, float] | None = None
    interval_s: tuple[float, float] | None = None
    filters_per_class: int | None = Field(None, ge=1, le=10)
    window_ms: float = Field(750, ge=250, le=1000)
    reject_artifacts: bool = True
    channels: tuple[str, ...] | None = Field(None, min_length=1)
    exclude_channels: tuple[str, ...] = ()
    patch_form: str = "small"
    patch_centres: tuple[str, ...] = Field(CENTRES, min_length=1)
    adaptation_rate: float = Field(0.05, ge=0, le=1)

    @model_validator(mode="after")
    def _check_ranges(self) -> Self:
        if self.band_hz and not 0 < self.band_hz[0] < self.band_hz[1]:
            raise ValueError("the band must rise from above 0 Hz, as in 8 30")
        if self.interval_s and not 0 <= self.interval_s[0] <= self.interval_s[1] - 0.25 <= 19.75:
            raise ValueError("the interval must lie 0 to 20 s after the cue and last 0.25 s or more, as in 0.75 3.5")
        if self.pair and self.pair[0] == self.pair[1]:
            raise ValueError("the pair must name two different classes")
        return self
