"""The stored form that every method trains into: plain numbers in JSON, so that loading runs no code."""

import json
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, model_validator

from bbci_online.classifiers.readouts import Readout
from bbci_online.decoding.banks import Bank, Table, Weight
from bbci_online.eeg.limits import MAX_CHANNELS
from bbci_online.errors import BbciError, require_file, require_new
from bbci_online.settings import Settings, first_problem

FORMAT_VERSION = 1
_MAX_BYTES = 32 * 2**20
Seconds = Annotated[float, Field(ge=-60, le=60)]


class Model(Settings):
    """outputs = readout(weights . (features - pooled_mean) + offsets), with the features of all banks in a row."""

    format: Literal["bbci-model"] = "bbci-model"
    format_version: int = FORMAT_VERSION
    method: str
    kind: Literal["imagery", "readiness", "continuous"] = "imagery"
    classes: dict[str, str] = Field(max_length=16, description="The marker of each class; the first is negative.")
    channels: list[str] = Field(min_length=1, max_length=MAX_CHANNELS)
    sfreq: float = Field(gt=0)
    window_ms: float = Field(ge=250, le=1280)
    interval_s: tuple[Seconds, Seconds]
    banks: list[Bank] = Field(min_length=1, max_length=64)
    weights: Table = Field(description="A row per discriminant, a column per feature.")
    offsets: list[Weight] = []
    readout: Readout = "linear"
    pooled_mean: list[Weight]
    adaptation_rate: float = Field(ge=0, le=1)
    accuracy: float | None = Field(None, ge=0, le=1, description="Cross-validated on the calibration.")
    provenance: dict[str, Any] = {}

    @model_validator(mode="after")
    def _check_shapes(self) -> Self:
        n_classes, n_features = len(self.classes), sum(bank.n_features for bank in self.banks)
        wanted = {"linear": len(self.output_names), "gate": 3, "vote": n_classes * (n_classes - 1) // 2}[self.readout]
        fitting = {"gate": n_classes == 2, "vote": n_classes > 2, "linear": n_classes > 1 or self.kind == "continuous"}
        if len(set(self.channels)) != len(self.channels):
            raise ValueError("a channel is named twice")
        if any(len(row) != len(self.channels) for bank in self.banks for row in bank.filters):
            raise ValueError("a spatial filter does not have one weight per channel")
        if any(len(row) != n_features for row in (*self.weights, self.pooled_mean)):
            raise ValueError("the classifier does not have one weight per feature")
        if not fitting[self.readout] or len(self.weights) != wanted or len(self.offsets) not in (0, wanted):
            raise ValueError("the number of outputs does not fit the classes")
        return self

    @property
    def output_names(self) -> list[str]:
        if self.kind == "readiness":
            return ["control", "movement"]
        return list(self.classes) if len(self.classes) > 2 else ["control"]

    def save(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        target = Path(path)
        if not overwrite:
            require_new(target)
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(self.model_dump_json(indent=1) + "\n", encoding="utf-8")


def load_model(path: str | PathLike[str]) -> Model:
    source = Path(path)
    require_file(source, "model")
    if source.stat().st_size > _MAX_BYTES:
        raise BbciError(
            f"'{source}' is beyond a model's limit of {_MAX_BYTES >> 20} MiB. Check that it is the right file."
        )
    return parse_model(source.read_bytes(), source)


def parse_model(text: bytes, source: Path) -> Model:
    try:
        content = json.loads(text)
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
