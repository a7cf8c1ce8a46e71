"""Accidents, over real LSL."""

import json
import signal
import threading
from contextlib import closing

import mne
import numpy as np
import pylsl
import pytest

from bbci_online import BbciError, read_recording, train
from bbci_online.decoding.offline import decode_recording
from bbci_online.session.experiment import Experiment
from bbci_online.session.live import LiveSource
from bbci_online.session.paradigms import load_task
from bbci_online.tasks.base import Phase
from tests.support import Amplifier, Running, marker_outlet, noise, until
from tools.synthetic import planted

SLOW_CURSOR = load_task("cursor-rate", ready_s=0, speed=0.001, timeout_s=600)


@pytest.fixture(scope="module")
def model():
    return train([planted(3)], method="csp", cross_validate=False)


@pytest.fixture
def amplifier():
    with closing(Amplifier()) as mock:
        yield mock


def connect(amplifier, folder, model=None):
    experiment = Experiment(LiveSource(amplifier.name), folder)
    experiment.source.start()
    if model:
        experiment.use_model(model)
    return experiment


def feed(amplifier, experiment, samples, interval=None):
    """In pieces that the loop keeps up with."""
    for piece in np.split(samples, len(samples) // 20):
        count = experiment.source.feed.count + 20
        amplifier.push(piece, amplifier.clock + np.arange(20) * (interval or 0.01))
        until(lambda count=count: experiment.source.feed.count >= count)


def labels(run):
    return [marker.label for marker in read_recording(run.files.header).markers]


def listen(name):
    inlet = pylsl.StreamInlet(until(lambda: pylsl.resolve_byprop("name", name, timeout=1))[0], recover=False)
    inlet.open_stream(10)
    return inlet


def test_the_recording_equals_what_was_sent_and_live_equals_decode(amplifier, model, tmp_path):
    sent, markers = planted(3, trials_per_class=3, seed=1), marker_outlet(f"{amplifier.name}-markers")
    experiment, start = connect(amplifier, tmp_path, model), amplifier.clock
    with Running(experiment, lambda: experiment.decode(sent.duration_s)) as running:
        control = listen("bbci-control")
        for marker in sent.markers:
            markers.push_sample([marker.label], start + marker.sample / 100)
        until(lambda: len(experiment.source.feed._unplaced) == len(sent.markers))
        for piece in np.split(
            sent.samples, np.sort(np.random.default_rng(0).choice(np.arange(1, 3000), 200, replace=False))
        ):
            amplifier.push(piece)
        expected, published = decode_recording(model, sent)[1], []
        until(lambda: published.extend(control.pull_chunk(0.1)[0]) or len(published) == len(expected))
        running.thread.join()
    recorded = read_recording(running.run.files.header)
    np.testing.assert_array_equal(recorded.samples.astype(np.float32), sent.samples)
    assert recorded.markers == sent.markers
    np.testing.assert_allclose(published, expected, atol=1e-6)
    np.testing.assert_allclose(np.diff(np.fromfile(running.run.files.side("timestamps.f64"))), 0.01, atol=1e-3)


def test_the_sender_dies_and_returns(amplifier, model, tmp_path):
    experiment = connect(amplifier, tmp_path, model)
    with Running(experiment, lambda: experiment.run_task(SLOW_CURSOR)) as running:
        feed(amplifier, experiment, noise(300, 3))
        amplifier.close()
        assert "No data" in until(lambda: experiment.display.status.held)
        with closing(Amplifier(name=amplifier.name)) as successor:
            until(successor.outlet.have_consumers)
            successor.clock = amplifier.clock + 3
            feed(successor, experiment, noise(400, 3, seed=1))
            until(
                lambda: not experiment.display.status.held and experiment.display.status.snapshot.phase is Phase.TRIAL
            )
    recording = read_recording(running.run.files.header)
    assert len(recording.samples) == 700
    assert [marker.sample for marker in recording.markers if marker.label == "bbci/gap"] == [300]
    assert labels(running.run).index("void") < labels(running.run).index("bbci/gap")
    assert running.run.score.trials == 0


@pytest.mark.parametrize("change", [{"labels": ["C4", "C3", "Cz"]}, {"sfreq": 200}])
def test_a_sender_that_returns_changed_is_refused(amplifier, tmp_path, change):
    experiment = connect(amplifier, tmp_path)
    with pytest.raises(BbciError, match="came back with other"), Running(experiment, experiment.record) as running:
        feed(amplifier, experiment, noise(200, 3))
        amplifier.close()
        with closing(Amplifier(name=amplifier.name, **change)):
            until(lambda: running.error)
    assert len(read_recording(tmp_path).samples) == 200


def test_too_few_samples_raise_a_rate_alarm(amplifier, model, tmp_path):
    experiment = connect(amplifier, tmp_path, model)
    with Running(experiment, lambda: experiment.run_task(SLOW_CURSOR)):
        feed(amplifier, experiment, noise(400, 3), 0.01 / 0.55)
        assert "rate is too low" in until(lambda: experiment.display.status.held)


def test_a_railing_channel_stops_selections_and_adaptation(amplifier, model, tmp_path):
    experiment, samples = connect(amplifier, tmp_path, model), noise(1500, 3)
    samples[120:, 0] = 187_500
    with Running(experiment, lambda: experiment.run_task(load_task("cursor-rate", ready_s=0))) as running:
        feed(amplifier, experiment, samples)
        assert "C3" in until(lambda: experiment.display.status.held)
    assert running.run.score.trials == 0
    assert experiment.model.pooled_mean == model.pooled_mean


@pytest.mark.parametrize("n_samples", [2000, 30_000])
def test_after_a_stall_all_is_recorded_but_not_played_unseen(amplifier, model, tmp_path, n_samples, monkeypatch):
    monkeypatch.setattr("bbci_online.session.feed._LONGEST_BUFFER", 0)
    experiment = connect(amplifier, tmp_path, model)
    awake, read = threading.Event(), experiment.source.read
    monkeypatch.setattr(experiment.source, "read", lambda *arguments: awake.wait(60) and read(*arguments))
    with Running(experiment, lambda: experiment.run_task(load_task("cursor-rate", ready_s=0, speed=5))) as running:
        amplifier.push(noise(n_samples, 3))
        until(lambda: experiment.source.feed.count == n_samples)
        awake.set()
        feed(amplifier, experiment, noise(100, 3))
        until(lambda: abs(experiment.display.status.stamp - amplifier.clock) < 0.05)
    assert len(read_recording(running.run.files.header).samples) == n_samples + 100
    assert running.run.score.trials <= 1


def test_the_operators_changes_are_recorded(amplifier, model, tmp_path):
    experiment = connect(amplifier, tmp_path, model)
    with Running(experiment, lambda: experiment.run_task(SLOW_CURSOR)) as running:
        experiment.controls.bias, experiment.controls.gain, experiment.controls.adapt = 0.25, 2, False
        feed(amplifier, experiment, noise(200, 3))
        until(lambda: experiment.display.status.step)
    assert {"bbci/bias=0.25", "bbci/gain=2", "bbci/adaptation=0"} <= set(labels(running.run))


@pytest.mark.parametrize("wanted", [False, True])
def test_text_goes_out_only_if_wanted(amplifier, model, tmp_path, wanted):
    experiment = connect(amplifier, tmp_path, model)
    experiment.controls.bias = -50
    paradigm = load_task("hex-o-spell", publish_text=wanted, threshold=0, select_s=0.2, lock_s=0, ready_s=0)
    with Running(experiment, lambda: experiment.run_task(paradigm)):
        assert bool(pylsl.resolve_byprop("name", "bbci-text", timeout=3)) == wanted
        if wanted:
            text, experiment.controls.bias = listen("bbci-text"), 50
            feed(amplifier, experiment, noise(200, 3))
            assert len(text.pull_sample(10)[0][0]) == 1


def test_after_kill_9_the_recording_opens_and_the_next_start_finishes_it(amplifier, spawn, bbci, tmp_path):
    process = spawn("record", "--stream", amplifier.name, "--out", "data")
    until(amplifier.outlet.have_consumers)
    amplifier.push(noise(500, 3))
    until(lambda: sum(path.stat().st_size for path in tmp_path.rglob("*.eeg")) == 500 * 12)
    process.kill()
    process.wait()
    header = next(tmp_path.rglob("*.vhdr"))
    assert mne.io.read_raw(header, verbose="error").n_times == 500
    told = bbci("run", "basket", "--simulate", "accuracy=1", "--fast", "--trials", 2, "--out", "data").err
    assert "was cut off after 5 s" in told
    assert "--resume" in told
    assert json.loads(header.with_suffix(".json").read_text())["RecordingDuration"] == 5


def test_a_full_disk_is_told_and_leaves_a_whole_file(amplifier, spawn, tmp_path):
    resource = pytest.importorskip("resource")

    def small_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    process = spawn("record", "--stream", amplifier.name, "--out", "data", preexec_fn=small_disk)
    until(amplifier.outlet.have_consumers)
    amplifier.push(noise(4000, 3))
    until(lambda: sum(path.stat().st_size for path in tmp_path.rglob("*.eeg")) == 48_000)
    amplifier.push(noise(1000, 3))
    assert "Recording stopped" in process.communicate(timeout=60)[1]
    assert process.returncode == 2
    np.testing.assert_allclose(read_recording(tmp_path / "data").samples[:4000], noise(4000, 3), atol=1e-4)


def test_a_flat_channel_and_a_second_clock_are_told_while_only_recording(amplifier, tmp_path, caplog):
    markers, samples = marker_outlet(f"{amplifier.name}-markers"), noise(200, 3) * [1, 0, 1]
    experiment = connect(amplifier, tmp_path)
    with Running(experiment, experiment.record):
        feed(amplifier, experiment, samples)
        markers.push_sample(["late"], amplifier.clock + 5000)
        assert until(lambda: experiment.source.feed.markers)[0].sample == 199
        until(lambda: "No signal on C4" in caplog.text)
    assert "different clocks" in caplog.text


def test_it_does_not_wait_for_ever_for_a_cue(amplifier, tmp_path):
    _markers = marker_outlet(f"{amplifier.name}-markers")
    experiment = connect(amplifier, tmp_path)
    experiment.patience_s = 20
    with (
        pytest.raises(BbciError, match="--cues own"),
        Running(experiment, lambda: experiment.run_task(load_task("calibration"))) as running,
    ):
        feed(amplifier, experiment, noise(2100, 3))
        running.thread.join()
