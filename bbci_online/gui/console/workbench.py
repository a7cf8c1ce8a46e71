"""What the pages share: the experiment, and the one thread that does its long work."""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PyQt5.QtCore import QObject, pyqtSignal

from bbci_online.errors import BbciError, Cancelled, describe

if TYPE_CHECKING:
    from bbci_online.eeg.recording import Recording
    from bbci_online.session.experiment import Experiment
    from bbci_online.session.paradigms import Stage

_log = logging.getLogger("bbci_online")


class _Forwarder(logging.Handler):
    def __init__(self, bench: "Workbench") -> None:
        super().__init__(logging.INFO)
        self._bench = bench

    def emit(self, record: logging.LogRecord) -> None:
        self._bench.noticed.emit(record.getMessage(), "warning" if record.levelno >= logging.WARNING else "notice")


class Workbench(QObject):
    changed = pyqtSignal()
    noticed = pyqtSignal(str, str)
    """A message, and whether it is a notice, a warning or an error."""
    progressed = pyqtSignal(float, str)
    staged = pyqtSignal(object)
    """A run or a training begins."""
    trained = pyqtSignal(object)
    """Gives the title, caption and PNG of each figure."""
    _ended = pyqtSignal(object, object)

    def __init__(self) -> None:
        super().__init__()
        self.experiment: Experiment | None = None
        self.replayed: Recording | None = None
        self.loaded_files: list[Path] = []
        self.screen: int | None = None
        self.activity: str | None = None
        self.is_closed = False
        self.helper = ThreadPoolExecutor(1, "bbci-helper")
        """For short sums that would make a frame late."""
        self._thread: threading.Thread | None = None
        self._reported: tuple[int, int] | None = None
        self._forwarder, self._level = _Forwarder(self), _log.level
        _log.addHandler(self._forwarder)
        _log.setLevel(logging.INFO)
        self._ended.connect(self._finish)

    @property
    def connected(self) -> "Experiment":
        if self.experiment is None:
            raise BbciError("There is no connection. Connect to a source in step 1.")
        return self.experiment

    def guarded(self, action: Callable[[], object]) -> Callable[[], None]:
        """For slots: a user's mistake becomes a message."""

        def act() -> None:
            try:
                action()
            except (BbciError, OSError) as error:
                self.noticed.emit(describe(error), "error")

        return act

    def start(
        self, activity: str, work: Callable[[], Any], then: Callable[[Any], object] = lambda result: None
    ) -> None:
        """`then` gets the result on the Qt thread, unless the work failed or was cancelled."""
        if self.activity or self.is_closed:
            raise BbciError(f"{self.activity} is under way. Wait for it, or stop it.")
        if self.experiment:
            self.experiment.controls.stop.clear()
            self.experiment.controls.paused = False

        def run() -> None:
            try:
                self._ended.emit(then, work())
                return
            except Cancelled:
                self.noticed.emit("Cancelled.", "notice")
            except Exception as error:
                _log.debug("%s failed.", activity, exc_info=True)
                self.noticed.emit(describe(error), "error")
            self._ended.emit(None, None)

        self.activity, self._thread = activity, threading.Thread(target=run, name="bbci-worker")
        self.changed.emit()
        self._thread.start()

    def _finish(self, then: Callable[[Any], object] | None, result: Any) -> None:
        if self.is_closed or not self._thread:
            return
        self._thread.join()
        self.activity = None
        self.changed.emit()
        if then:
            self.guarded(lambda: then(result))()

    def progress(self, share: float, doing: str) -> None:
        if self.connected.controls.stop.is_set():
            raise Cancelled
        self.progressed.emit(share, doing)

    def draw_training(self) -> None:
        """On the worker thread, since it takes seconds."""
        from bbci_online.report.style import png
        from bbci_online.report.training import drawings

        listed = drawings(self.connected.calibrations[-1].summary)
        self.trained.emit([(item.title, item.caption, png(item.draw(), 180)) for item in listed])

    def run(self, stages: "list[Stage]", then: Callable[[], object] = lambda: None) -> None:
        """`then` follows only if the operator did not stop them."""
        from bbci_online.session.stages import run_stages

        experiment = self.connected

        def work() -> None:
            for stage in stages:
                trainings = len(experiment.calibrations)
                run_stages(experiment, [stage], self.progress, self.staged.emit)
                if len(experiment.calibrations) > trainings:
                    self.draw_training()

        self.start("A run", work, lambda _: experiment.controls.stop.is_set() or then())

    def stop(self) -> None:
        if self.experiment:
            self.experiment.controls.stop.set()

    def write_report(self) -> Path | None:
        """Unless nothing has happened since the last one."""
        experiment = self.connected
        if (state := (len(experiment.runs), len(experiment.calibrations))) != self._reported:
            experiment.write_report()
            self._reported = state
        return experiment.report

    def end_experiment(self) -> None:
        """Blocks. The source is closed even if the report fails."""
        if self.experiment:
            self.experiment.close()
            try:
                self.write_report()
            except (BbciError, OSError) as error:
                _log.warning("The report could not be written; 'bbci report' can make it later. %s", describe(error))
        self._reported, self.loaded_files = None, []

    def close(self) -> None:
        if self.is_closed:
            return
        self.is_closed = True
        self.stop()
        if self._thread:
            self._thread.join()
        self.helper.shutdown()
        self.end_experiment()
        _log.removeHandler(self._forwarder)
        _log.setLevel(self._level)
