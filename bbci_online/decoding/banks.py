"""The kinds of feature that a model can use. A bank is a set of spatial filters whose outputs are treated alike."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from bbci_online.dsp import autoregression, slow_potential
from bbci_online.dsp.filters import MAINS_HZ, ORDER
from bbci_online.settings import Settings

Weight = Annotated[float, Field(ge=-1e30, le=1e30)]
Table = list[list[Weight]]
MAX_FILTERS = 2048


class _Bank(Settings):
    filters: Table = Field(min_length=1, max_length=MAX_FILTERS, description="A row per filter, a column per channel.")


class _BandBank(_Bank):
    band_hz: tuple[float, float]
    order: int = Field(ORDER, ge=1, le=10)
    notch_hz: tuple[float, ...] = Field(MAINS_HZ, max_length=4)


class PowerBank(_BandBank):
    """The log-variance of each band-passed output. `delayed_filters` add the EEG of `delay_s` earlier to it."""

    feature: Literal["log-variance"] = "log-variance"
    delay_s: float = Field(0, ge=0, le=1)
    delayed_filters: Table = []

    @model_validator(mode="after")
    def _check_delay(self) -> Self:
        if self.delayed_filters and list(map(len, self.delayed_filters)) != list(map(len, self.filters)):
            raise ValueError("the delayed filters are not shaped like the filters")
        return self

    @property
    def n_features(self) -> int:
        return len(self.filters)


class AutoregressionBank(_BandBank):
    """The autoregressive coefficients of each band-passed output, on samples `lag_s` apart."""

    feature: Literal["autoregression"] = "autoregression"
    lag_s: float = Field(gt=0, le=0.1)

    @property
    def n_features(self) -> int:
        return len(self.filters) * autoregression.ORDER


class PotentialBank(_Bank):
    """The readiness-potential feature of each output. It has its own window."""

    feature: Literal["slow-potential"] = "slow-potential"

    @property
    def n_features(self) -> int:
        return len(self.filters) * slow_potential.POINTS


Bank = Annotated[PowerBank | AutoregressionBank | PotentialBank, Field(discriminator="feature")]
