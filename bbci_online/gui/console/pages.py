"""The pages that need a connection, and how one leads to the next."""

from PyQt5.QtCore import QObject, QSettings, pyqtSignal

from bbci_online.gui.console.calibrate_page import CalibratePage
from bbci_online.gui.console.check_page import CheckPage
from bbci_online.gui.console.feedback_page import FeedbackPage
from bbci_online.gui.console.steps import CALIBRATE, FEEDBACK, TRAIN
from bbci_online.gui.console.train_page import TrainPage
from bbci_online.gui.console.widgets import select
from bbci_online.gui.console.workbench import Workbench
from bbci_online.gui.participant.window import ParticipantWindow
from bbci_online.session.paradigms import Stage
from bbci_online.tasks.base import TaskSettings
from bbci_online.tasks.registry import TASKS


class Pages(QObject):
    step_wanted = pyqtSignal(int)

    def __init__(self, bench: Workbench, memory: QSettings, parent: QObject) -> None:
        super().__init__(parent)
        self._bench = bench
        self.check, self.calibrate = CheckPage(bench), CalibratePage(bench)
        self.train, self.feedback = TrainPage(bench), FeedbackPage(bench, memory)
        self.in_order = (self.check, self.calibrate, self.train, self.feedback)
        self.participant = ParticipantWindow(bench.connected)
        self.check.accepted.connect(lambda: self.step_wanted.emit(CALIBRATE))
        self.calibrate.model_loaded.connect(lambda: self.step_wanted.emit(FEEDBACK))
        self.calibrate.ready_to_train.connect(self._train)
        self.feedback.retraining_wanted.connect(lambda: self._train(""))
        self.train.feedback_wanted.connect(bench.guarded(self.feedback.start))
        bench.staged.connect(self._follow)

    def _train(self, task: str) -> None:
        self.step_wanted.emit(TRAIN)
        self.train.train_on(task)

    def _follow(self, stage: Stage) -> None:
        if self._bench.is_closed:
            return
        if not isinstance(stage, TaskSettings):
            self.step_wanted.emit(TRAIN)
            return
        self.participant.show_on(self._bench.screen)
        if TASKS[stage.task].needs_model:
            select(self.feedback.task, stage.task)
            self.feedback.trials.setValue(getattr(stage, "trials", 25))
            self.step_wanted.emit(FEEDBACK)
        elif stage.task != "rest":
            self.step_wanted.emit(CALIBRATE)

    def discard(self) -> None:
        self.participant.close()
        for part in (*self.in_order, self.participant, self):
            part.deleteLater()
