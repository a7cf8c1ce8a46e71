import os
import sys
from contextlib import closing
from pathlib import Path

import psutil
import pytest
from PyQt5.QtCore import QSettings, Qt
from PyQt5.QtWidgets import QLabel

from bbci_online import read_recording
from bbci_online.gui.application import start_demo
from bbci_online.gui.console import steps
from bbci_online.gui.console.widgets import select
from bbci_online.gui.console.window import Console
from bbci_online.gui.display import why_no_window
from bbci_online.session.paradigms import load_task
from bbci_online.tasks.base import Phase
from tests.support import Amplifier, noise, until
from tools.synthetic import planted, written


@pytest.fixture
def open_console(qtbot, tmp_path):
    consoles = []

    def make():
        consoles.append(console := Console(QSettings(str(tmp_path / "memory.ini"), QSettings.IniFormat)))
        qtbot.addWidget(console)
        console.connect_page.folder.setText(str(tmp_path / "data"))
        console.show()
        return console

    yield make
    for console in consoles:
        console.close()


@pytest.fixture
def wait(qtbot):
    return lambda condition: qtbot.waitUntil(lambda: bool(condition()), timeout=120_000)


@pytest.fixture
def click(qtbot):
    def press(button):
        assert button.isEnabled()
        assert button.isVisible()
        qtbot.mouseClick(button, Qt.LeftButton)

    return press


def simulators():
    return [
        child for child in psutil.Process().children() if child.status() != "zombie" and "simulate" in child.cmdline()
    ]


def test_five_steps_from_cap_to_feedback_and_closing_mid_run(open_console, wait, click, tmp_path):
    console = open_console()
    page = console.connect_page
    page.kinds["simulated"].setChecked(True)
    page.participant.setText("<b>anna</b>")
    page.seed = 0
    assert console.next_step == steps.CONNECT
    click(page.connect_button)
    wait(lambda: console.pages)
    pages, experiment = console.pages, console.bench.experiment
    assert simulators()
    assert all(label.textFormat() == Qt.PlainText for label in console.findChildren(QLabel) if "<b>" in label.text())

    assert console.next_step == console.steps.currentRow() == steps.CHECK
    wait(lambda: "look good" in pages.check.findings.toPlainText())
    click(pages.check.rest_button)
    wait(lambda: "dB above" in pages.check.prediction.text())
    click(pages.check.next_button)

    assert console.next_step == steps.CALIBRATE
    pages.calibrate.trials.setValue(12)
    pages.calibrate.classes["foot"].setChecked(False)
    click(pages.calibrate.start_button)
    wait(pages.train.feedback_button.isEnabled)
    assert console.steps.currentRow() == steps.TRAIN
    assert "chance can reach" in pages.train.accuracy.text()
    assert pages.train.tabs.count() == 4

    pages.feedback.trials.setValue(4)
    click(pages.train.feedback_button)
    wait(lambda: pages.feedback.results.count() and not console.bench.activity)
    assert console.steps.currentRow() == steps.FEEDBACK
    assert experiment.runs[-1].score.hits >= 3
    click(pages.feedback.retrain_button)
    wait(lambda: len(experiment.calibrations) == 2 and not console.bench.activity)
    assert len(experiment.calibrations[1].summary.recordings) == 2
    pages.train.feedback_too.setChecked(False)
    select(pages.train.method, "csp")
    click(pages.train.train_button)
    wait(lambda: len(experiment.calibrations) == 3 and not console.bench.activity)
    assert len(experiment.calibrations[2].summary.recordings) == 1

    console.go_to(steps.FEEDBACK)
    select(pages.feedback.task, "basket")
    click(pages.feedback.start_button)
    pages.feedback.bias.setValue(0.1)
    wait(lambda: getattr(experiment.display.status.snapshot, "fallen", 0) > 0.3)
    console.close()
    last = read_recording(experiment.runs[-1].files.header)
    assert {"void", "bbci/bias=0.1"} <= {marker.label for marker in last.markers}
    assert last.duration_s > 4
    assert "&lt;b&gt;anna" in experiment.report.read_text("utf-8")
    assert not simulators()
    assert open_console().connect_page.participant.text() == "<b>anna</b>"


def test_an_amplifier_is_listed_named_and_timestamps_key_presses(open_console, wait, click, qtbot):
    import pylsl

    console = open_console()
    page = console.connect_page
    click(page.connect_button)
    assert "Choose a stream" in console.notice.text()
    with closing(Amplifier(3)) as amplifier:
        wait(page.streams.currentItem)
        click(page.connect_button)
        wait(lambda: console.pages)
        console.go_to(steps.CONNECT)
        page.names.setText("C3, Cz")
        click(page.rename_button)
        assert "one name for each" in console.notice.text()
        page.names.setText("C3, Cz, C4")
        click(page.rename_button)
        experiment, window = console.bench.experiment, console.pages.participant
        console.bench.run([load_task("tapping", ready_s=0)])
        wait(lambda: experiment.display.status.snapshot)
        amplifier.clock = pylsl.local_clock() - 1
        start = amplifier.clock
        amplifier.push(noise(100, 3))
        wait(lambda: experiment.display.status.snapshot.phase is Phase.TRIAL and window.listens_for_taps)
        before = pylsl.local_clock()
        qtbot.keyClick(window, Qt.Key_J)
        after = pylsl.local_clock()
        until(lambda: amplifier.push(noise(20, 3)) or experiment.source.feed.markers)
        console.bench.stop()
        wait(lambda: not window.listens_for_taps)
        console.close()
    recording = read_recording(experiment.runs[0].files.header)
    (press,) = [marker for marker in recording.markers if marker.label == "press/right"]
    assert before - 0.01 <= start + press.sample / 100 <= after + 0.01
    assert recording.channel_names == ["C3", "Cz", "C4"]


def test_earlier_work_can_be_loaded_and_training_cancelled(open_console, wait, click, tmp_path):
    console, path = open_console(), written(planted(21), tmp_path / "earlier")
    console.connect_page.kinds["file"].setChecked(True)
    console.connect_page.file.setText(str(path))
    click(console.connect_page.connect_button)
    wait(lambda: console.pages)
    pages = console.pages
    select(pages.train.method, "divcsp")
    pages.calibrate.load_recordings([path])
    click(pages.train.cancel_button)
    wait(lambda: console.notice.text() == "Cancelled." and not console.bench.activity)
    select(pages.train.method, "csp")
    for box, value in zip(pages.train.band, (9, 14), strict=True):
        box.setValue(value)
    click(pages.train.train_button)
    wait(pages.train.feedback_button.isEnabled)
    assert console.bench.experiment.model.banks[0].band_hz == (9, 14)
    pages.calibrate.load_model(next((tmp_path / "data").rglob("*_model.json")))
    assert console.steps.currentRow() == steps.FEEDBACK


def test_the_demo_reaches_moving_feedback(open_console, wait, tmp_path):
    console = open_console()
    start_demo(console, tmp_path / "data", 0)
    wait(lambda: console.pages and getattr(console.bench.experiment.display.status.snapshot, "position", 0))
    assert console.steps.currentRow() == steps.FEEDBACK
    assert console.pages.participant.isVisible()


def test_after_a_crash_it_offers_to_go_on(open_console, wait, bbci):
    bbci("run", "basket", "--simulate", "accuracy=1", "--fast", "--trials", 1, "--out", "data", "--participant", "p 7")
    next(Path("data").rglob("*result.json")).unlink()
    page = open_console().connect_page
    page.look_for_crashes()
    wait(page.resume.isChecked)
    assert page.participant.text() == "p 7"


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("Name them, as in --classes a=1,b=2.", "Name them, as in a=1,b=2, under 'Class markers' in step 3."),
        ("Name the channels, or use --method csp.", "Name the channels, or use the method csp."),
        ("Give it with --disturbance FILE, or not.", "Give it with disturbance=FILE under 'More', or not."),
    ],
)
def test_an_error_names_the_field_and_not_the_option(open_console, message, shown):
    console = open_console()
    console.bench.noticed.emit(message, "error")
    assert console.notice.text() == shown


def test_a_real_window_opens_for_a_run(spawn):
    if why_no_window() or not os.environ.get("DISPLAY"):
        pytest.skip("there is no X display")
    process = spawn("run", "basket", "--simulate", "accuracy=1", "--trials", 1, "--set", "ready_s=0", "--screen", 1)
    assert "1 of 1 hit" in process.communicate()[0]


@pytest.mark.skipif(sys.platform != "linux", reason="Qt brings its libraries elsewhere")
def test_a_broken_qt_is_explained_in_one_line(spawn):
    process = spawn(env=os.environ | {"QT_QPA_PLATFORM": "missing"})
    (line,) = process.communicate()[1].splitlines()
    assert "apt-get install" in line
    assert process.returncode == 2
