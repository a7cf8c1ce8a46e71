"""An open Berlin Brain-Computer Interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from bbci_online.errors import BbciError
from bbci_online.version import __version__

if TYPE_CHECKING:
    from bbci_online.calibration.readiness_classifier import ReadinessClassifier
    from bbci_online.calibration.training import train
    from bbci_online.decoding.decoder import Decoder
    from bbci_online.decoding.model import Model, load_model
    from bbci_online.eeg.recording import Recording
    from bbci_online.files.reading import open_recording, read_recording

__all__ = [
    "BbciError",
    "Decoder",
    "Model",
    "ReadinessClassifier",
    "Recording",
    "__version__",
    "load_model",
    "open_recording",
    "read_recording",
    "train",
]

# Imported on first use, because scipy and MNE take seconds to load.
_HOMES = {
    "Decoder": "decoding.decoder",
    "Model": "decoding.model",
    "ReadinessClassifier": "calibration.readiness_classifier",
    "Recording": "eeg.recording",
    "load_model": "decoding.model",
    "open_recording": "files.reading",
    "read_recording": "files.reading",
    "train": "calibration.training",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
