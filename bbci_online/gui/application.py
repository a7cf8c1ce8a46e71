"""Opening the windows."""

import signal
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING

from PyQt5.QtCore import QSettings, Qt, QTimer
from PyQt5.QtWidgets import QApplication

from bbci_online.errors import BbciError, describe
from bbci_online.gui.console.widgets import select
from bbci_online.gui.console.window import Console
from bbci_online.gui.timers import every

if TYPE_CHECKING:
    from bbci_online.session.experiment import Experiment

_applications: list[QApplication] = []


def application() -> QApplication:
    if not isinstance(existing := QApplication.instance(), QApplication):
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_EnableHighDpiScaling)
        QApplication.setHighDpiScaleFactorRoundingPolicy(Qt.HighDpiScaleFactorRoundingPolicy.PassThrough)
        existing = QApplication(["bbci"])
        existing.setStyle("Fusion")
        if style := existing.style():
            existing.setPalette(style.standardPalette())
        # Qt must outlive every widget.
        _applications.append(existing)
    return existing


def _run_console(console: Console) -> None:
    """PyQt would abort the process, and with it the recording, on an exception in a slot."""

    def report(kind: type[BaseException], error: BaseException, traceback: object) -> None:
        sys.__excepthook__(kind, error, error.__traceback__)
        console.bench.noticed.emit(describe(error), "error")

    hook, sys.excepthook = sys.excepthook, report
    handlers = {
        number: signal.signal(number, lambda *_: application().quit()) for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        console.show()
        application().exec()
    finally:
        console.close()
        sys.excepthook = hook
        for number, handler in handlers.items():
            signal.signal(number, handler)


def open_console() -> None:
    application()
    console = Console(QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "bbci-online", "console"))
    QTimer.singleShot(100, console.bench.guarded(console.connect_page.look_for_crashes))
    _run_console(console)


def start_demo(console: Console, out: Path, seed: int | None) -> None:
    """Does the operator's clicks."""

    def run_protocol() -> None:
        from bbci_online.session.paradigms import load_protocol

        console.opened.disconnect()
        closing_words = "The demo is over. Try another task or a speller, or open the report."
        console.bench.run(
            list(load_protocol("demo").stages), lambda: console.bench.noticed.emit(closing_words, "notice")
        )

    page = console.connect_page
    page.kinds["simulated"].setChecked(True)
    select(page.user, "good")
    page.participant.setText("demo")
    page.folder.setText(str(out.absolute()))
    page.seed = seed
    console.opened.connect(console.bench.guarded(run_protocol))
    page.open_connection()


def open_demo(out: Path, seed: int | None, close_at_end: bool) -> "Experiment | None":
    """It leaves the operator's remembered choices alone."""
    application()
    with tempfile.TemporaryDirectory() as scratch:
        console = Console(QSettings(str(Path(scratch, "demo.ini")), QSettings.Format.IniFormat))
        start_demo(console, out, seed)
        if close_at_end:
            every(1000, lambda: console.bench.activity or console.close(), console)
        _run_console(console)
    if console.bench.experiment is None and close_at_end:
        raise BbciError(f"The demo did not start. {console.notice.text()}")
    return console.bench.experiment


def show_while(work: Callable[[], None], experiment: "Experiment", screen: int | None) -> None:
    """Shows the participant's window while `work` runs on another thread, and raises what that raises."""
    from bbci_online.gui.participant.window import ParticipantWindow

    qt = application()
    if screen and screen > len(qt.screens()):
        raise BbciError(f"There is no monitor {screen}. Choose one from 1 to {len(qt.screens())}.")
    window = ParticipantWindow(experiment)
    window.show_on(screen)
    with ThreadPoolExecutor(1, "bbci-worker") as worker:
        outcome = worker.submit(work)
        every(200, lambda: outcome.done() and window.close(), window)
        try:
            qt.exec()
        finally:
            window.close()
    outcome.result()
