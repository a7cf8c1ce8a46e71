"""The examples of docs/contributing.md: a new spatial filter, and a new task with its view."""

from dataclasses import dataclass

import numpy as np

from bbci_online import train
from bbci_online.calibration.methods.registry import METHODS, Method
from bbci_online.dsp.steps import STEP_S
from bbci_online.gui.participant.views import VIEWS
from bbci_online.spatial.base import TwoClassFilter
from bbci_online.tasks.base import Event, Phase, Snapshot, Task, TaskSettings
from bbci_online.tasks.registry import TASKS
from bbci_online.tasks.scoring import Score
from tests.gui.test_views import picture
from tools.simulated import score, unrecorded
from tools.synthetic import planted


class SingleChannels(TwoClassFilter):
    per_class = 1

    def candidates(self, covariances, in_second):
        return np.eye(covariances.shape[1])


def test_a_new_spatial_filter(monkeypatch):
    method = Method("the best channel of each class", lambda problem: problem.classify(problem.bank(SingleChannels())))
    monkeypatch.setitem(METHODS, "channels", method)
    assert train([planted(7)], method="channels").accuracy > 0.9


class BarSettings(TaskSettings):
    steps: int = 100


@dataclass(frozen=True, kw_only=True)
class BarSnapshot(Snapshot):
    position: float


class Bar(Task):
    Settings = BarSettings

    def __init__(self, settings, context):
        super().__init__(settings, context)
        self.length, self.steps, self.position = settings.steps, 0, 0.0

    def step(self, control):
        self.steps, self.position = self.steps + 1, control[0]
        self.phase = Phase.TRIAL if self.steps < self.length else Phase.DONE
        return [Event("end")] if self.done else []

    def interrupt(self):
        return []

    def snapshot(self):
        return BarSnapshot(phase=self.phase, position=self.position)

    def score(self):
        return Score(task=self.name, trials=0, duration_s=self.steps * STEP_S)


def draw_bar(canvas, screen):
    canvas.line([(0, 0), (300 * screen.position, 0)], "white", 60)


def test_a_new_task(monkeypatch, good_model, qapp):
    monkeypatch.setitem(TASKS, "bar", Bar)
    monkeypatch.setitem(VIEWS, BarSnapshot, draw_bar)
    experiment = unrecorded("good", 0)
    experiment.use_model(good_model)
    assert score(experiment, "bar", steps=50).duration_s == 2
    assert picture(experiment.display.status.snapshot).max() == 255
