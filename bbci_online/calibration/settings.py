"""What an operator may decide about training. Whatever is left at None is chosen from the data."""

from typing import Annotated, Self

from pydantic import Field, StringConstraints, model_validator

from bbci_online.settings import Settings
from bbci_online.spatial.divergence_csp import Toward
from bbci_online.spatial.divergences import DivergenceName
from bbci_online.spatial.patches import CENTRES

Name = Annotated[str, StringConstraints(to_lower=True)]


class TrainingSettings(Settings):
    method: Name = "auto"
    classifier: Name = "lda"
    use_classes: tuple[str, ...] | None = Field(None, min_length=2, max_length=6)
    band_hz: tuple[float, float] | None = None
    interval_s: tuple[float, float] | None = None
    filters_per_class: int | None = Field(None, ge=1, le=10)
    window_ms: float = Field(750, ge=250, le=1000)
    reject_artifacts: bool = True
    channels: tuple[str, ...] | None = Field(None, min_length=1)
    exclude_channels: tuple[str, ...] = ()
    adaptation_rate: float = Field(0.05, ge=0, le=1)
    cross_validate: bool = True
    prior: bool = True
    patch_form: Name | None = None
    patch_centres: Annotated[int, Field(ge=3, le=18)] | Annotated[tuple[str, ...], Field(min_length=1)] = 18
    stationarity: float | None = Field(None, ge=0, le=1000)
    divergence: DivergenceName = "beta"
    robustness: float | None = Field(None, ge=0, le=10)
    toward: Toward = "none"
    regularisation: float | None = Field(None, ge=0, le=1)
    others: tuple[str, ...] = ()
    disturbance: tuple[str, ...] = ()
    invariance: float | None = Field(None, ge=0, le=1)
    delay_ms: float | None = Field(None, ge=0, le=500)
    target: str | None = None
    groups: tuple[str, ...] = ()
    ar_features: bool = False

    @model_validator(mode="after")
    def _check_ranges(self) -> Self:
        if self.band_hz and not 0 < self.band_hz[0] < self.band_hz[1]:
            raise ValueError("the band must rise from above 0 Hz, as in 8 30")
        if self.interval_s and not 0 <= self.interval_s[0] <= self.interval_s[1] - 0.25 <= 19.75:
            raise ValueError("the interval must lie 0 to 20 s after the cue and last 0.25 s or more, as in 0.75 3.5")
        if self.use_classes and len(set(self.use_classes)) < len(self.use_classes):
            raise ValueError("'use_classes' must name different classes")
        return self

    @property
    def centres(self) -> tuple[str, ...]:
        return CENTRES[: self.patch_centres] if isinstance(self.patch_centres, int) else self.patch_centres
