"""All in the simulated EEG that has nothing to do with the task."""

import numpy as np
from scipy import signal

from bbci_online.dsp.filters import Band, StreamingFilter, band_pass
from bbci_online.simulation import head

SFREQ = 250.0
_BRAIN_SOURCES = 48
_BRAIN_UV, _SENSOR_UV, _MAINS_UV, _BLINK_UV, _MUSCLE_UV = 7.0, 1.5, 4.0, 150.0, 35.0
_BLINKS_PER_S, _BURSTS_PER_S = 0.2, 0.02


class ColouredNoise:
    """Independent stationary noises of variance 1."""

    def __init__(self, sections: np.ndarray, n_sources: int, rng: np.random.Generator) -> None:
        self._filter = StreamingFilter(sections, n_sources)
        self._n_sources, self._rng = n_sources, rng
        self._scale = 1 / np.linalg.norm(signal.sosfilt(sections, signal.unit_impulse(round(60 * SFREQ))))
        self.take(round(10 * SFREQ))

    def take(self, n_samples: int) -> np.ndarray:
        return self._scale * self._filter.process(self._rng.standard_normal((n_samples, self._n_sources)))


def rhythms(band: Band, n_sources: int, rng: np.random.Generator) -> ColouredNoise:
    return ColouredNoise(band_pass(band, SFREQ, 2), n_sources, rng)


def _pink_sections() -> np.ndarray:
    """Poles and zeros in turn, evenly spaced in log frequency, give a 1/f spectrum."""
    corners = np.exp(-2 * np.pi * 0.3 * 2.5 ** np.arange(8) / SFREQ)
    return signal.zpk2sos(corners[1::2], corners[::2], 1)


class Background:
    """1/f activity, sensor noise, mains hum, blinks and muscle bursts."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        self._brain = ColouredNoise(_pink_sections(), _BRAIN_SOURCES, rng)
        self._mixing = _BRAIN_UV * head.scattered(_BRAIN_SOURCES)
        self._muscle = rhythms((20, 110), 1, rng)
        self._hum = _MAINS_UV * np.random.default_rng(1).uniform(0.3, 1.5, len(head.CHANNELS))
        self._eyes = 0.5 * (head.under("Fp1", 0.75) + head.under("Fp2", 0.75)) + 1.5 * head.only("EOG")
        self._muscles = [
            head.under(site, 0.7) + head.only("EMG-L") + head.only("EMG-R") for site in ("FT7", "FT8", "TP7", "TP8")
        ]
        self._count = 0

    def take(self, n_samples: int) -> np.ndarray:
        """Artifacts lie wholly inside the block, which must last some seconds."""
        times = (self._count + np.arange(n_samples)) / SFREQ
        self._count += n_samples
        block = self._brain.take(n_samples) @ self._mixing + np.outer(np.sin(2 * np.pi * 50 * times), self._hum)
        block += self._rng.normal(0, _SENSOR_UV, block.shape)
        block += np.outer(_BLINK_UV * self._bumps(n_samples, _BLINKS_PER_S, 0.3), self._eyes)
        bursts = _MUSCLE_UV * self._bumps(n_samples, _BURSTS_PER_S, 0.8) * self._muscle.take(n_samples)[:, 0]
        return block + np.outer(bursts, self._muscles[self._rng.integers(len(self._muscles))])

    def _bumps(self, n_samples: int, per_s: float, length_s: float) -> np.ndarray:
        bumps, shape = np.zeros(n_samples), np.hanning(round(length_s * SFREQ))
        for start in self._rng.integers(0, n_samples - len(shape), self._rng.poisson(per_s * n_samples / SFREQ)):
            bumps[start : start + len(shape)] += shape * self._rng.uniform(0.6, 1.4)
        return bumps
