from dataclasses import replace

import numpy as np
import pytest

from bbci_online import BbciError, load_model, read_recording, train
from bbci_online.calibration import imagery
from bbci_online.calibration.methods.registry import METHODS
from bbci_online.calibration.prior import Prior
from bbci_online.calibration.training import calibrate, with_overrides
from bbci_online.classifiers.readouts import decide
from bbci_online.decoding.offline import decode_recording
from bbci_online.eeg.channels import Channel
from bbci_online.eeg.markers import Marker
from bbci_online.errors import Cancelled
from bbci_online.evaluation.replay import trial_outputs
from tests.support import HANDS
from tools.synthetic import planted

THREE = {"left": 1, "right": 0, "foot": 2}


def summary_of(recordings, classes=None, **settings):
    return calibrate(recordings, classes, with_overrides(**settings)).summary


def live_accuracy(model, recording):
    outputs, labels = trial_outputs(model, recording, adapt=True)
    return np.mean(decide(outputs) == labels)


def test_it_finds_a_planted_band_interval_and_pair():
    recording = planted(
        21, 100, 70, {"left": None, "right": 0, "foot": 2}, band=(19, 23), interval=(1.8, 3.4), depth=0.3
    )
    summary = summary_of([recording], method="csp")
    assert summary.classes == ("right", "foot")
    assert 16 <= summary.band_hz[0] <= 20 < 22 <= summary.band_hz[1] <= 26
    assert 1.6 <= summary.interval_s[0] <= 2.5 < 2.9 <= summary.interval_s[1]
    assert summary.validation.above_chance


@pytest.mark.parametrize("method", ["auto", "csp"])
def test_shuffled_labels_report_chance(method):
    recording, accuracies = planted(21, sources=THREE), []
    for seed in range(3):
        labels = np.random.default_rng(seed).permutation([marker.label for marker in recording.markers])
        markers = tuple(
            replace(marker, label=str(label)) for marker, label in zip(recording.markers, labels, strict=True)
        )
        summary = summary_of([replace(recording, markers=markers)], method=method)
        assert "within chance" in summary.warnings[-1]
        accuracies.append(summary.validation.accuracy)
    assert np.mean(accuracies) < 0.62


def test_no_fold_learns_from_its_test_trials(monkeypatch):
    fit, learnt_from = imagery.recipe.fit, []
    monkeypatch.setattr(
        imagery.recipe, "fit", lambda problem, method: learnt_from.append(problem.rows) or fit(problem, method)
    )
    summary_of([planted(7, sources=THREE)], method="csp", reject_artifacts=False)
    assert np.bincount(np.concatenate(learnt_from[1:])).tolist() == [7] * 60


@pytest.mark.parametrize("name", [name for name, method in METHODS.items() if method.learn])
def test_every_method_saves_and_runs_live(name, tmp_path):
    sources = THREE if METHODS[name].many_classes else None
    first, second, test = (planted(14, trials_per_class=10, sources=sources, seed=seed) for seed in range(3))
    extra = {"disturbance": [planted(14, seed=9)]} if name == "icsp" else {}
    train([first, second], method=name, cross_validate=False, **extra).save(tmp_path / "model.json")
    model = load_model(tmp_path / "model.json")
    assert len(model.output_names) == (3 if sources else 1)
    assert live_accuracy(model, test) >= 0.9


@pytest.mark.parametrize("classifier", ["rfd", "sfd", "lpm"])
def test_every_classifier_runs_live(classifier):
    calibration = calibrate(
        [planted(7)], None, with_overrides(method="csp", classifier=classifier, cross_validate=False)
    )
    assert live_accuracy(calibration.model, planted(7, seed=1)) >= 0.9
    if classifier != "rfd":
        maps = calibration.summary.maps
        channel, frequency = np.unravel_index(np.abs(maps.sparse_weights).argmax(), np.shape(maps.sparse_weights))
        assert maps.channels[channel] in ("C3", "C4")
        assert 10 <= maps.frequencies_hz[frequency] <= 13


def test_the_best_subset_of_classes_is_proposed():
    recording = planted(7, sources={"left": 1, "right": 0, "foot": None, "tongue": None})
    summary = summary_of(
        [recording], {name: name for name in ("left", "right", "foot", "tongue")}, method="ovr", ar_features=True
    )
    assert len(summary.chosen["proposed_classes"]) == 3
    assert {"left", "right"} < set(summary.chosen["proposed_classes"])


def test_groups_can_be_markers():
    recording = planted(7)
    samples, middle = recording.samples.copy(), recording.markers[28].sample - 50
    samples[middle:] *= 4
    recording = replace(
        recording, samples=samples, markers=(*recording.markers, Marker("quiet", 0), Marker("noisy", middle))
    )
    summary = summary_of([recording], method="two-step-csp", groups=["quiet", "noisy"])
    assert summary.chosen["outlying_group"] == "noisy"
    assert summary.validation.accuracy > 0.9


def test_spoc_follows_a_target_channel():
    def with_target(seed):
        recording = planted(7, seed=seed)
        target = np.zeros(len(recording.samples))
        for marker in recording.markers:
            target[marker.sample + 50 : marker.sample + 350] = 5.0 * (marker.label == "left")
        return replace(
            recording,
            samples=np.column_stack([recording.samples, target]),
            channels=(*recording.channels, Channel("force", "misc")),
            markers=(),
        )

    test = with_target(1)
    ends, outputs = decode_recording(train([with_target(0)], method="spoc", target="force", band=(9, 14)), test)
    assert np.corrcoef(outputs[:, 0], test.samples[ends - 50, -1])[0, 1] > 0.6


@pytest.mark.parametrize(
    ("settings", "remedy"),
    [
        ({"method": "icsp"}, "--disturbance"),
        ({"method": "ensemble-csp"}, "--groups"),
        ({"method": "divcsp", "toward": "subjects"}, "--others"),
        ({"method": "cspp"}, "Name the channels"),
        ({"method": "starter"}, "C3 and C4"),
        ({"method": "cps"}, "Available: auto, csp"),
        ({"method": "csp", "target": "E1"}, "spoc"),
    ],
)
def test_a_method_says_what_it_lacks(settings, remedy):
    with pytest.raises(BbciError, match=remedy):
        train([planted([f"E{n}" for n in range(6)], trials_per_class=8)], **settings)


@pytest.mark.parametrize(
    "channels",
    [["C3", "C4"], [f"E{n}" for n in range(40)], ["C3", "C4", "Fp1", "Fp2", "F3", "F4", "T3", "T4", "P3", "P4", "O1"]],
)
def test_auto_works_on_any_montage(channels):
    assert live_accuracy(train([planted(channels)], cross_validate=False), planted(channels, seed=1)) >= 0.9


def test_gaze_cannot_earn_the_score_of_auto():
    names = ["F3", "F4", "Fp1", "O1", *(row + side for row in ("FC", "C", "CP") for side in "3z4")]
    assert summary_of([planted(names)], method="csp").validation.above_chance
    assert not summary_of([planted(names)]).validation.above_chance


def test_artifacts_leave_the_training_set_and_the_rank_may_be_low():
    recording = planted(14)
    samples = recording.samples - recording.samples.mean(axis=1, keepdims=True)
    samples[:, 5], samples[:, 7] = 0, samples[:, 8]
    samples[recording.markers[3].sample + 100 :][:150] *= 30
    summary = summary_of([replace(recording, samples=samples)], method="csp")
    assert summary.rejected_channels == {recording.channel_names[5]: "flat"}
    assert 4 in summary.rejected_trials
    assert sum(summary.trials.values()) == 40 - len(summary.rejected_trials)
    assert summary.validation.accuracy > 0.9


def test_a_noisy_channel_is_rejected_but_a_strong_rhythm_is_not():
    recording = planted(14)
    recording.samples[:, 9] *= 5
    assert summary_of([recording], method="csp").rejected_channels == {recording.channel_names[9]: "noisy"}


def test_training_can_be_cancelled():
    def cancel(share, doing):
        if share > 0.3:
            raise Cancelled

    with pytest.raises(Cancelled):
        calibrate([planted(7)], None, with_overrides(method="scsp"), cancel)


def test_the_starter_needs_no_labels():
    model = train([replace(planted(21), markers=())], method="starter")
    assert live_accuracy(model, planted(21, seed=1)) > 0.8


@pytest.mark.parametrize("method", ["auto", "csp"])
def test_graz_reaches_ninety_percent(data, method):
    assert summary_of([read_recording(data / "formats/gdf/graz_imagery.gdf")], method=method).validation.accuracy >= 0.9


def test_nobody_gets_a_prior_that_saw_them(physionet):
    seen = replace(read_recording(physionet("S007", 4)[0]), name="renamed")
    prior = Prior.for_person([seen])
    assert prior.left_out == "S007"
    assert not np.allclose(prior.weights, Prior.for_person([planted()]).weights)
    assert train([seen], HANDS, cross_validate=False).provenance["chosen"]["prior_without"] == "S007"
    assert "prior" not in train([seen], {"a": "T1", "b": "T2"}, cross_validate=False).provenance["chosen"]["shares"]


def test_real_three_class_data_are_above_chance(physionet):
    from tools.bench_papers import three_class_recordings

    for method in ("ovr", "sim", "pairwise"):
        assert summary_of(three_class_recordings("S001"), method=method).validation.above_chance


def test_icsp_withstands_real_alpha(physionet):
    from tools.bench_papers import alpha_errors

    csp, icsp = np.mean([alpha_errors(subject) for subject in ("S001", "S015")], axis=0)
    assert icsp[1:].mean() < csp[1:].mean() - 0.05


def test_a_trial_that_comes_twice_is_not_tested_on_itself():
    once = planted(14, depth=0, trials_per_class=10)
    again = [
        replace(marker, sample=marker.sample + len(once.samples) * lap + lap)
        for lap in range(4)
        for marker in once.markers
    ]
    summary = summary_of([replace(once, samples=np.tile(once.samples, (4, 1)), markers=tuple(again))], method="csp")
    assert "60 trials repeat" in " ".join(summary.warnings)
    assert not summary.validation.above_chance
