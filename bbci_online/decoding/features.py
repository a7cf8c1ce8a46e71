"""Each kind of bank, step by step. An extractor gets a step's samples, less the last one of the step before."""

import math
from typing import Protocol

import numpy as np

from bbci_online.decoding.banks import AutoregressionBank, Bank, PowerBank
from bbci_online.dsp import autoregression, slow_potential
from bbci_online.dsp.band_power import BandPower
from bbci_online.dsp.block_filter import BlockFilter
from bbci_online.dsp.filters import rhythm_filter
from bbci_online.dsp.statistics import POWER_FLOOR
from bbci_online.dsp.steps import STEP_S, longest_step
from bbci_online.dsp.window import DelayLine, StepWindow
from bbci_online.errors import BbciError

_LAG_TOLERANCE_S = 0.001


class Extractor(Protocol):
    steps_to_fill: int

    def step(self, changes: np.ndarray) -> np.ndarray: ...


def _in_samples(lag_s: float, sfreq: float) -> int:
    lag = round(lag_s * sfreq)
    if abs(lag / sfreq - lag_s) > _LAG_TOLERANCE_S:
        raise BbciError(
            f"The model uses a delay of {1000 * lag_s:g} ms, which is no whole number of samples at {sfreq:g} Hz. "
            "Use the rate of the calibration, or train again at this rate."
        )
    return lag


def _sections(bank: PowerBank | AutoregressionBank, sfreq: float) -> np.ndarray:
    return rhythm_filter(bank.band_hz, sfreq, bank.order, bank.notch_hz)


class _Sources:
    """The spatial filters' outputs, from 0 at the first sample."""

    def __init__(self, filters: np.ndarray) -> None:
        self._filters, self._level = filters, np.zeros(filters.shape[1])

    def step(self, changes: np.ndarray) -> np.ndarray:
        sources = changes.dot(self._filters) + self._level
        self._level = sources[-1]
        return sources


class _Power:
    def __init__(self, bank: PowerBank, filters: np.ndarray, sfreq: float, window_s: float) -> None:
        self._power = BandPower(filters, _sections(bank, sfreq), longest_step(sfreq))
        self._window = StepWindow(window_s / STEP_S, len(bank.filters), POWER_FLOOR)
        self.steps_to_fill = self._window.length

    def step(self, changes: np.ndarray) -> np.ndarray:
        return np.log(self._window.push(self._power.process(changes)))


class _DelayedPower:
    def __init__(self, bank: PowerBank, filters: np.ndarray, sfreq: float, window_s: float) -> None:
        self._sources, self._size = _Sources(filters), len(bank.filters)
        self._delay = DelayLine(_in_samples(bank.delay_s, sfreq), self._size)
        self._filter = BlockFilter(_sections(bank, sfreq), self._size, longest_step(sfreq))
        self._window = StepWindow(window_s / STEP_S, self._size, POWER_FLOOR)
        self.steps_to_fill = self._window.length

    def step(self, changes: np.ndarray) -> np.ndarray:
        sources = self._sources.step(changes)
        joined = sources[:, : self._size] + self._delay.extend(sources[:, self._size :])[: len(sources)]
        return np.log(self._window.push(np.mean(self._filter.process(joined) ** 2, axis=0)))


class _Autoregression:
    def __init__(self, bank: AutoregressionBank, filters: np.ndarray, sfreq: float, window_s: float) -> None:
        self._sources, self._lag = _Sources(filters), _in_samples(bank.lag_s, sfreq)
        self._filter = BlockFilter(_sections(bank, sfreq), len(bank.filters), longest_step(sfreq))
        self._history = DelayLine(autoregression.ORDER * self._lag, len(bank.filters))
        self._window = StepWindow(window_s / STEP_S, len(bank.filters) * (autoregression.ORDER + 1) ** 2)
        self.steps_to_fill = self._window.length

    def step(self, changes: np.ndarray) -> np.ndarray:
        filtered = self._filter.process(self._sources.step(changes))
        products = autoregression.lagged_products(self._history.extend(filtered).T, self._lag)
        return autoregression.coefficients(self._window.push(products.ravel()).reshape(products.shape)).ravel()


class _Potential:
    def __init__(self, filters: np.ndarray, sfreq: float) -> None:
        size = round(slow_potential.WINDOW_S * sfreq)
        self._sources, self._kernel = _Sources(filters), slow_potential.kernel(sfreq, size)
        self._history = DelayLine(size, filters.shape[1])
        self.steps_to_fill = math.ceil(slow_potential.WINDOW_S / STEP_S - 1e-9)

    def step(self, changes: np.ndarray) -> np.ndarray:
        return (self._kernel @ self._history.extend(self._sources.step(changes))[len(changes) :]).T.ravel()


def projection(bank: Bank) -> np.ndarray:
    """(the model's channels, outputs)."""
    return np.array(bank.filters + (bank.delayed_filters if isinstance(bank, PowerBank) else [])).T


def extractor(bank: Bank, sfreq: float, window_s: float, filters: np.ndarray) -> Extractor:
    """`filters` is the bank's `projection`, with a row for each column of the steps."""
    if isinstance(bank, PowerBank):
        return (_DelayedPower if bank.delayed_filters else _Power)(bank, filters, sfreq, window_s)
    if isinstance(bank, AutoregressionBank):
        return _Autoregression(bank, filters, sfreq, window_s)
    return _Potential(filters, sfreq)
