from dataclasses import replace

import numpy as np

from bbci_online.calibration.predictor import predict_performance
from bbci_online.calibration.quality import assess
from tests.support import noise
from tools.synthetic import planted


def test_each_bad_electrode_gets_its_reason():
    samples = noise(500, 8).astype(float)
    samples[:, 1] = 187_500
    samples[:, 2] *= 40
    samples[:, 3] += 200 * np.sin(2 * np.pi * 50 * np.arange(500) / 250)
    samples[:, 4] = samples[:, 5]
    samples[:, 6] = np.arange(500)
    samples[9, 7] = np.nan
    found = assess(samples, 250, planted(8).channels)
    assert found[0].grade == "good"
    for index, word in enumerate(("rail", "very noisy", "hum", "bridged", "bridged", "counter", "missing"), 1):
        assert word in found[index].reason


def test_the_predictor_measures_the_rhythm():
    resting = planted(21, depth=0)
    assert predict_performance(resting).height_db > 10
    assert predict_performance(replace(resting, samples=noise(12_000, 21))).height_db < 1.5
