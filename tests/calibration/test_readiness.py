import numpy as np
import pytest

from bbci_online import BbciError, ReadinessClassifier
from tools.simulated import calibrated, score


def epochs(seed, potential, rhythm, n_samples=50):
    rng, labels = np.random.default_rng(seed), np.arange(200) % 2
    values = rng.normal(size=(200, 8, n_samples)).cumsum(axis=2) + rng.normal(size=(200, 8, n_samples))
    values[np.arange(200), labels, -40:] -= potential * np.linspace(0, 1, 40)
    values[np.arange(200), 2 + labels] += rhythm * np.sin(np.arange(n_samples) * 0.7 + rng.uniform(0, 7, (200, 1)))
    return values, np.array(["left", "right"])[labels]


@pytest.mark.parametrize(("potential", "rhythm", "telling"), [(14, 0, ("potential", "course")), (0, 3, ("mu", "beta"))])
@pytest.mark.parametrize("n_samples", [50, 200])
def test_the_classifier_uses_the_feature_that_tells(potential, rhythm, telling, n_samples):
    classifier = ReadinessClassifier(sfreq=100).fit(*epochs(0, potential, rhythm, n_samples))
    assert sum(classifier.shares_[name] for name in telling) > 0.7
    assert classifier.score(*epochs(1, potential, rhythm, n_samples)) > 0.85


def test_offsets_and_units_do_not_matter():
    values, labels = epochs(0, 8, 1)
    shifted = 1e-6 * (values + np.random.default_rng(0).normal(0, 50_000, (200, 8, 1)))
    plain, other = (ReadinessClassifier(100).fit(each, labels).decision_function(each) for each in (values, shifted))
    np.testing.assert_allclose(plain, other, atol=1e-4)
    with pytest.raises(BbciError, match="s or more"):
        ReadinessClassifier(100).fit(values[:, :, :30], labels)


def test_the_hand_is_known_while_the_muscles_are_still_silent():
    with calibrated("good", 0, "tapping", "readiness") as experiment:
        maps, run = experiment.calibrations[0].summary.readiness, score(experiment, "readiness-cross", trials=60)
    before = maps.times_s.index(-0.12)
    assert maps.errors["EEG"][before] < 0.25
    assert maps.errors["EMG"][before] > 0.38
    assert maps.errors["EMG"][maps.times_s.index(0)] < 0.05
    assert min(maps.errors["EOG"]) > 0.35
    assert run.accuracy > 0.7
    assert run.detection.detection_rate > 0.8
