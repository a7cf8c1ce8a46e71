from dataclasses import replace

import numpy as np
import pytest
from PyQt5 import sip
from PyQt5.QtGui import QColor, QImage, QPainter
from PyQt5.QtWidgets import QApplication, QWidget

from bbci_online.gui.pacing import Pacer
from bbci_online.gui.participant import views
from bbci_online.gui.participant.canvas import BACKGROUND, Canvas
from bbci_online.gui.participant.keys import EventClock
from bbci_online.gui.participant.window import ParticipantWindow
from bbci_online.session.controls import Display, Status
from bbci_online.session.paradigms import load_task
from bbci_online.tasks.base import Context
from bbci_online.tasks.registry import TASKS
from tools.simulated import unrecorded

CASES = [(name, 2, {}) for name in TASKS] + [
    ("cursor-rate", 4, {}),
    ("calibration", 2, {"style": "rhomboid"}),
    ("calibration", 2, {"style": "letters"}),
]


def snapshots(name, n_classes=2, **options):
    task = TASKS[name].create(
        load_task(name, **options), Context(("left", "right", "foot", "tongue")[:n_classes], np.random.default_rng(0))
    )
    for step in range(500):
        if step % 50 == 0:
            task.press("left", 0)
        task.step([np.sin(step / 30) + 0.5, 0.3, 0, 0][: max(2, n_classes)])
        yield task.snapshot()


def picture(screen, ratio=1.0):
    image = QImage(round(320 * ratio), round(180 * ratio), QImage.Format_Grayscale8)
    image.setDevicePixelRatio(ratio)
    image.fill(QColor(BACKGROUND))
    with QPainter(image) as painter:
        views.draw(Canvas(painter, 320, 180), screen, None)
    return np.frombuffer(image.bits().asstring(image.byteCount()), np.uint8).reshape(image.height(), -1).astype(float)


@pytest.mark.parametrize(("name", "n_classes", "options"), CASES)
def test_every_task_has_a_view_that_changes_even_in_grey(qapp, name, n_classes, options):
    assert len({picture(screen).tobytes() for screen in list(snapshots(name, n_classes, **options))[::20]}) >= 3


def test_scaling_only_scales_the_drawing(qapp):
    screen = list(snapshots("cursor-rate"))[110]
    small, large = picture(screen), picture(screen, 1.5)
    assert (
        np.abs(small.reshape(90, 2, 160, 2).mean(axis=(1, 3)) - large.reshape(90, 3, 160, 3).mean(axis=(1, 3))).mean()
        < 1
    )


def test_the_cursor_glides_between_steps():
    screen = list(snapshots("cursor-rate"))[110]
    assert views.glide(replace(screen, position=0.0), replace(screen, position=0.4), 0.25).position == pytest.approx(
        0.1
    )


def test_the_window_moves_when_its_screen_is_unplugged(qtbot):
    experiment = unrecorded("none", 0)
    qtbot.addWidget(window := ParticipantWindow(experiment))
    window.show_on(1)
    assert window.isFullScreen()
    window.leave_screen(QApplication.primaryScreen())
    assert window.isVisible()
    assert not window.isFullScreen()
    assert not experiment.controls.stop.is_set()


def test_a_step_brings_the_next_frame_forward_until_the_widget_is_gone(qtbot):
    display, widget, frames = Display(), QWidget(), []
    Pacer(display, 3_600_000, lambda: frames.append(display.status.step), widget)
    display.show(Status(step=1))
    qtbot.waitUntil(lambda: frames == [1])
    sip.delete(widget)
    display.show(Status(step=2))
    QApplication.processEvents()
    assert frames == [1]


def test_a_key_that_waited_in_the_queue_is_dated_back():
    clock = EventClock()
    assert [clock.age_s(1000, 50.002), clock.age_s(2000, 51.001), clock.age_s(3000, 52.031)] == pytest.approx(
        [0, 0, 0.03]
    )
