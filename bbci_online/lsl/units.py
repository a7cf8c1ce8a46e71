"""Bringing a live stream to microvolts, even where it declares the wrong unit."""

import logging

import numpy as np

from bbci_online.eeg.channels import VOLTAGE_TYPES
from bbci_online.eeg.plausibility import unit_correction
from bbci_online.eeg.stream import StreamDescription

_PROBE_SAMPLES = 8


class Scaler:
    """Holds back the first few samples, and judges the unit as soon as the EEG moves."""

    def __init__(self, description: StreamDescription, scales: np.ndarray, trusted: bool) -> None:
        self._name, self._scales = description.name, scales
        self._types = np.array([channel.type for channel in description.channels])
        self._held: list[tuple[np.ndarray, np.ndarray]] | None = None if trusted else []
        self._is_identity = bool((scales == 1).all())

    def convert(self, values: np.ndarray, stamps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if self._held is not None:
            self._held.append((values, stamps))
            values, stamps = map(np.concatenate, zip(*self._held, strict=True))
            if len(values) < _PROBE_SAMPLES:
                return values[:0], stamps[:0]
            self._judge(values)
        return (values if self._is_identity else values * self._scales).astype(np.float32, copy=False), stamps

    def _judge(self, values: np.ndarray) -> None:
        with np.errstate(invalid="ignore"):
            changes = np.diff(values * self._scales, axis=0)[:, self._types == "eeg"]
        self._held = None if np.nan_to_num(changes).any() or not changes.size else []
        factor, warning = unit_correction(changes)
        if warning:
            logging.getLogger(__name__).warning(
                "'%s': %s 'unit' in an amplifier config settles it.", self._name, warning
            )
            self._scales, self._is_identity = (
                self._scales * np.where(np.isin(self._types, VOLTAGE_TYPES), factor, 1),
                False,
            )
