import threading

import numpy as np
import pytest

from bbci_online import load_model, read_recording
from bbci_online.calibration.coadaptation import Learner, SupervisedLDA
from bbci_online.decoding.offline import decode_recording
from bbci_online.files.results import load_successors
from bbci_online.session.connecting import simulated
from bbci_online.session.experiment import Experiment
from bbci_online.session.paradigms import load_protocol, load_task
from bbci_online.session.stages import run_stages
from bbci_online.simulation.brain import Brain
from tools.simulated import score, unrecorded


def assert_decode_repeats(files):
    model = load_model(files.side("model.json"))
    ends, outputs = decode_recording(
        model, recording := read_recording(files.header), successors=load_successors(files.header, model)
    )
    trace = np.loadtxt(files.side("control.csv"), delimiter=",", skiprows=1)
    np.testing.assert_allclose(ends / recording.sfreq, trace[:, 0], atol=1e-6)
    np.testing.assert_allclose(outputs, trace[:, 1 : 1 + outputs.shape[1]], atol=1e-6)


def test_coadaptation_gives_control_from_the_first_run_and_can_be_repeated(tmp_path):
    with Experiment(simulated(["good"], 0, fast=True), tmp_path, seed=0) as experiment:
        run_stages(experiment, load_protocol("coadaptive").with_options(trials=20).stages)
    assert [run.score.accuracy >= 0.8 for run in experiment.runs] == [True] * 4
    assert experiment.model.method == "cspp+csp"
    for run in experiment.runs:
        assert_decode_repeats(run.files)
    labels = [marker.label for marker in read_recording(experiment.runs[1].files.header).markers]
    assert [
        before in ("hit", "miss") for before, label in zip(labels, [*labels[1:], ""], strict=True) if "model=" in label
    ] == [True] * 20
    assert "learning curve" in experiment.write_report().read_text("utf-8")


def test_coadaptation_can_start_from_a_model(good_model):
    experiment = unrecorded("good", 1)
    experiment.use_model(good_model)
    assert score(experiment, "cursor-timed", trials=16, learning="classifier").accuracy > 0.85


def test_a_slow_refit_does_not_stall_the_loop(monkeypatch):
    experiment, released, learn = unrecorded("good", 0), threading.Event(), Learner.learn
    experiment.source.is_paced, step = True, Brain.step
    monkeypatch.setattr("bbci_online.session.sources.time.sleep", lambda seconds: None)
    monkeypatch.setattr(Learner, "learn", lambda *arguments: released.wait(60) and learn(*arguments))
    monkeypatch.setattr(
        Brain, "step", lambda brain: (experiment.display.status.snapshot.trial == 3 and released.set()) or step(brain)
    )
    assert score(experiment, "cursor-timed", trials=3, learning="classifier").trials == 3
    assert released.is_set()


def test_the_rank_one_update_inverts_the_running_covariance():
    lda, covariance = SupervisedLDA(np.zeros((2, 3)), 1.0), np.eye(3)
    for number, features in enumerate(np.random.default_rng(0).normal(size=(50, 3))):
        covariance = 0.97 * covariance + 0.03 * np.outer(*[features - lda.means[number % 2]] * 2)
        lda.update(features, number % 2)
    np.testing.assert_allclose(lda.inverse, np.linalg.inv(covariance))


@pytest.mark.parametrize(
    ("stages", "least"),
    [
        ((load_task("calibration", trials_per_class=20), "ovr", load_task("cursor-rate", trials=18)), 0.7),
        (
            (load_task("tapping", trials=100, taps_per_min=60), "readiness", load_task("readiness-cross", trials=30)),
            0.65,
        ),
    ],
    ids=["three classes", "readiness"],
)
def test_other_kinds_of_model_work_live_and_equal_offline(tmp_path, stages, least):
    from bbci_online.calibration.settings import TrainingSettings

    with Experiment(simulated(["good"], 0, fast=True), tmp_path, seed=0) as experiment:
        run_stages(experiment, [stages[0], TrainingSettings(method=stages[1], cross_validate=False), stages[2]])
    assert experiment.runs[1].score.accuracy > least
    assert_decode_repeats(experiment.runs[1].files)


def test_icsp_takes_the_eyes_run_as_its_disturbance(tmp_path):
    from bbci_online.calibration.settings import TrainingSettings

    with Experiment(simulated(["good"], 0, fast=True), tmp_path, seed=0) as experiment:
        run_stages(
            experiment,
            [
                load_task("eyes", duration_s=30),
                load_task("calibration", trials_per_class=8),
                TrainingSettings(method="icsp", cross_validate=False),
            ],
        )
    assert experiment.model.provenance["settings"]["disturbance"] == [str(experiment.runs[0].files.header)]


def test_the_text_is_saved_as_it_grows_and_kept_out_of_the_markers(tmp_path, monkeypatch):
    from bbci_online.files.recorder import Recorder

    kept, keep = [], Recorder.keep_text
    monkeypatch.setattr(Recorder, "keep_text", lambda recorder, text: kept.append(text) or keep(recorder, text))
    with Experiment(simulated(["accuracy=1"], 0, fast=True), tmp_path) as experiment:
        files = experiment.run_task(load_task("typewriter", text="=q<b>")).files
    assert kept == ["=", "=q", "=q<", "=q<b", "=q<b>"]
    assert files.side("text.txt").read_text() == "=q<b>"
    assert {marker.label for marker in read_recording(files.header).markers} == {"decision", "spelled"}
    assert "=q&lt;b&gt;" in experiment.write_report().read_text("utf-8")
