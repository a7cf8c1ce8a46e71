from dataclasses import replace

import numpy as np
import pytest

from bbci_online import BbciError, train
from bbci_online.session.experiment import Experiment
from bbci_online.session.sources import recorded_participant
from bbci_online.simulation.mind import Intent
from bbci_online.simulation.recorded import OutOfTrials, RecordedBrain
from tools.bench_simulated import fixed_and_adaptive
from tools.simulated import calibrated, score, unrecorded
from tools.synthetic import planted


def with_model(user, seed, model):
    experiment = unrecorded(user, seed)
    experiment.use_model(model)
    return experiment


def test_good_reaches_the_papers_best_rate_and_repeats_exactly(good_model):
    first, second = (score(with_model("good", 1, good_model), "cursor-rate", trials=50) for _ in range(2))
    assert first.itr_bits_per_min >= 24.4
    assert first == second


def test_none_stays_at_chance(good_model):
    with calibrated("none", 0, method="csp") as experiment:
        assert not experiment.calibrations[0].summary.validation.above_chance
        result = score(experiment, "cursor-rate", trials=100)
    assert 0.33 < result.hits / (result.trials - result.timeouts) < 0.67
    assert result.itr_bits_per_min < 0.5


def test_adaptive_bias_restores_what_the_shift_takes():
    fixed, adaptive = np.mean([fixed_and_adaptive(seed) for seed in range(3)], axis=0)
    assert adaptive.mean() > fixed.mean()
    assert adaptive.min() > fixed.min() + 0.1


def test_spelling_through_eeg_is_quick_and_leaves_the_bias_alone(good_model):
    experiment = with_model("good", 2, good_model)
    spelling = score(experiment, "bayes-speller", text="please open the window for me").spelling
    assert spelling.text == "please open the window for me"
    assert spelling.letters_per_min >= 8
    assert experiment.model.pooled_mean == good_model.pooled_mean


def test_a_recorded_participant_never_uses_a_training_trial():
    training, other = planted(7), planted(7, trials_per_class=6, seed=1)
    model = train([training], method="csp", cross_validate=False)
    with pytest.raises(BbciError, match="was trained on"):
        recorded_participant([replace(training, name="renamed")], None, model, 0, paced=False)
    experiment = Experiment(recorded_participant([training, other], None, model, 0, paced=False), None, seed=0)
    experiment.use_model(model)
    result = score(experiment, "cursor-rate", hold_s=1.5)
    assert (result.trials, result.accuracy, experiment.runs[0].completed) == (12, 1, False)


def test_recorded_trials_join_without_clicks():
    recording = planted(2, 250)
    smooth = (
        np.sin(np.arange(len(recording.samples)) * 0.25)[:, None] * [20, 30]
        + np.linspace(0, 5000, len(recording.samples))[:, None]
    )
    brain, pieces = RecordedBrain([replace(recording, samples=smooth)], {"left": "left", "right": "right"}, 0), []
    with pytest.raises(OutOfTrials):
        for step in range(10_000):
            brain.intend(Intent(("left", None, "right")[step // 37 % 3]))
            pieces.append(brain.step()[0])
    assert np.abs(np.diff(np.vstack(pieces), axis=0)).max() < 1.7 * np.abs(np.diff(smooth, axis=0)).max()
