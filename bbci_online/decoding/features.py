"""Each kind of bank, step by step. An extractor gets its own spatial filters' outputs for one step."""

import math
from typing import Protocol

import numpy as np

from bbci_online.decoding.banks import AutoregressionBank, Bank, PotentialBank, PowerBank
from bbci_online.dsp import autoregression, slow_potential
from bbci_online.dsp.block_filter import BlockFilter
from bbci_online.dsp.filters import rhythm_filter
from bbci_online.dsp.statistics import POWER_FLOOR
from bbci_online.dsp.steps import STEP_S, longest_step
from bbci_online.dsp.window import DelayLine, StepWindow
from bbci_online.errors import BbciError

_LAG_TOLERANCE_S = 0.001


class Extractor(Protocol):
    steps_to_fill: int

    def step(self, projected: np.ndarray) -> np.ndarray: ...


def _in_samples(lag_s: float, sfreq: float) -> int:
    lag = round(lag_s * sfreq)
    if abs(lag / sfreq - lag_s) > _LAG_TOLERANCE_S:
        raise BbciError(
            f"The model uses a delay of {1000 * lag_s:g} ms, which is no whole number of samples at {sfreq:g} Hz. "
            "Use the rate of the calibration, or train again at this rate."
        )
    return lag


def _band_filter(bank: PowerBank | AutoregressionBank, sfreq: float) -> BlockFilter:
    sections = rhythm_filter(bank.band_hz, sfreq, bank.order, bank.notch_hz)
    return BlockFilter(sections, len(bank.filters), longest_step(sfreq))


class _Power:
    def __init__(self, bank: PowerBank, sfreq: float, window_s: float) -> None:
        self._size = len(bank.filters)
        self._filter = _band_filter(bank, sfreq)
        self._delay = DelayLine(_in_samples(bank.delay_s, sfreq), self._size) if bank.delayed_filters else None
        self._window = StepWindow(window_s / STEP_S, self._size, POWER_FLOOR)
        self._averaging = [np.full(size, 1 / max(size, 1)) for size in range(longest_step(sfreq) + 1)]
        self.steps_to_fill = self._window.length

    def step(self, projected: np.ndarray) -> np.ndarray:
        if self._delay:
            projected = projected[:, : self._size] + self._delay.extend(projected[:, self._size :])[: len(projected)]
        filtered = self._filter.process(projected)
        filtered *= filtered
        return np.log(self._window.push(self._averaging[len(filtered)].dot(filtered)))


class _Autoregression:
    def __init__(self, bank: AutoregressionBank, sfreq: float, window_s: float) -> None:
        self._lag = _in_samples(bank.lag_s, sfreq)
        self._filter = _band_filter(bank, sfreq)
        self._history = DelayLine(autoregression.ORDER * self._lag, len(bank.filters))
        self._window = StepWindow(window_s / STEP_S, len(bank.filters) * (autoregression.ORDER + 1) ** 2)
        self.steps_to_fill = self._window.length

    def step(self, projected: np.ndarray) -> np.ndarray:
        products = autoregression.lagged_products(self._history.extend(self._filter.process(projected)).T, self._lag)
        return autoregression.coefficients(self._window.push(products.ravel()).reshape(products.shape)).ravel()


class _Potential:
    def __init__(self, bank: PotentialBank, sfreq: float) -> None:
        size = round(slow_potential.WINDOW_S * sfreq)
        self._kernel = slow_potential.kernel(sfreq, size)
        self._history = DelayLine(size, len(bank.filters))
        self.steps_to_fill = math.ceil(slow_potential.WINDOW_S / STEP_S - 1e-9)

    def step(self, projected: np.ndarray) -> np.ndarray:
        return (self._kernel @ self._history.extend(projected)[len(projected) :]).T.ravel()


def projection(bank: Bank) -> np.ndarray:
    """(channels, outputs)."""
    return np.array(bank.filters + (bank.delayed_filters if isinstance(bank, PowerBank) else [])).T


def extractor(bank: Bank, sfreq: float, window_s: float) -> Extractor:
    if isinstance(bank, PowerBank):
        return _Power(bank, sfreq, window_s)
    if isinstance(bank, AutoregressionBank):
        return _Autoregression(bank, sfreq, window_s)
    return _Potential(bank, sfreq)
