"""The stored form that every method trains into: plain numbers in JSON, so that loading runs no code."""

import json
from os import PathLike
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, ValidationError, model_validator

from bbci_online.errors import BbciError, require_file, require_new
from bbci_online.settings import Settings, first_problem

FORMAT_VERSION = 1
_MAX_BYTES = 64 * 2**20


class FilterBank(Settings):
    """Spatial filters that share one band-pass. A filter is a row, with a weight per channel."""

    band_hz: tuple[float, float]
    order: int = Field(ge=1, le=10)
    filters: list[list[float]] = Field(min_length=1)


class Model(Settings):
    """output = weights . (features - pooled_mean), a feature being one filter's log-variance over the window."""

    format: Literal["bbci-model"] = "bbci-model"
    format_version: int = FORMAT_VERSION
    method: str
    classes: dict[str, str] = Field(min_length=2, description="The marker of each class; the first is negative.")
    channels: list[str] = Field(min_length=1)
    sfreq: float = Field(gt=0)
    window_ms: float = Field(ge=250, le=1000)
    interval_s: tuple[float, float]
    banks: list[FilterBank] = Field(min_length=1)
    weights: list[list[float]] = Field(description="A row per output, a column per feature.")
    pooled_mean: list[float]
    adaptation_rate: float = Field(ge=0, le=1)
    accuracy: float | None = Field(None, ge=0, le=1, description="Cross-validated on the calibration.")
    provenance: dict[str, Any] = {}

    @model_validator(mode="after")
    def _check_shapes(self) -> Self:
        filters = [row for bank in self.banks for row in bank.filters]
        if len(set(self.channels)) != len(self.channels):
            raise ValueError("a channel is named twice")
        if any(len(row) != len(self.channels) for row in filters):
            raise ValueError("a spatial filter does not have one weight per channel")
        if any(len(row) != len(filters) for row in (*self.weights, self.pooled_mean)):
            raise ValueError("the classifier does not have one weight per spatial filter")
        if len(self.weights) != len(self.output_names):
            raise ValueError("the number of outputs does not fit the classes")
        return self

    @property
    def output_names(self) -> list[str]:
        return ["control"] if len(self.classes) == 2 else list(self.classes)

    def save(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        target = Path(path)
        if not overwrite:
            require_new(target)
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(self.model_dump_json(indent=1) + "\n", encoding="utf-8")


def load_model(path: str | PathLike[str]) -> Model:
    source = Path(path)
    require_file(source, "model")
    try:
        content = json.loads(source.read_bytes()) if source.stat().st_size <= _MAX_BYTES else None
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict) or content.get("format") != "bbci-model":
        raise BbciError(f"'{source}' is not a model, or is cut short. Give a JSON file written by 'bbci train'.")
    if content.get("format_version") != FORMAT_VERSION:
        raise BbciError(
            f"The model '{source}' has format version {content.get('format_version')}, and this release reads "
            f"version {FORMAT_VERSION}. Upgrade bbci-online."
        )
    try:
        return Model.model_validate(content)
    except ValidationError as error:
        raise BbciError(f"The model '{source}' is damaged: {first_problem(error)}. Train it again.") from None
