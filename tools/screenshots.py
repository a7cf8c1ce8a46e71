"""Remakes the screenshots by clicking through the real console: xvfb-run python -m tools.screenshots [FOLDER]

With --all, it also draws every task's screen.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt5.QtCore import QSettings
from PyQt5.QtWidgets import QWidget

from bbci_online.cli.options import stay_local
from bbci_online.gui.application import application
from bbci_online.gui.console.widgets import select
from bbci_online.gui.console.window import Console
from bbci_online.tasks.base import Phase

IN_THE_DOCS = ("check", "train", "feedback", "bayes-speller")


def wait(condition: Callable[[], object], timeout_s: float = 180) -> None:
    deadline = time.monotonic() + timeout_s
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("The console did not get there.")
        application().processEvents()
        time.sleep(0.005)


def has_passed(moment: float) -> bool:
    return time.monotonic() > moment


def click_through(console: Console, save: Callable[[QWidget, str], None], everything: bool) -> None:
    bench, page = console.bench, console.connect_page
    page.kinds["simulated"].setChecked(True)
    page.seed = 2
    save(console, "connect")
    page.connect_button.click()
    wait(lambda: console.pages)
    pages = console.pages
    assert pages
    display = bench.connected.display

    def in_trial(number: int) -> bool:
        screen = display.status.snapshot
        has_moved = getattr(screen, "arrow", None) or abs(getattr(screen, "position", 1)) > 0.3
        return bool(screen and screen.trial >= number and screen.phase is Phase.TRIAL and has_moved)

    wait(lambda: bench.connected.source.feed.count > 1700)
    save(console, "check")
    pages.check.next_button.click()
    pages.calibrate.classes["foot"].setChecked(False)
    pages.calibrate.start_button.click()
    wait(lambda: in_trial(5))
    save(console, "calibrate")
    wait(pages.train.feedback_button.isEnabled)
    for tab in reversed(range(pages.train.tabs.count())):
        pages.train.tabs.setCurrentIndex(tab)
        save(console, "train" if tab == 0 else f"train-{tab}")
    pages.train.feedback_button.click()
    wait(lambda: display.status.score and display.status.score.task == "cursor-rate" and in_trial(7))
    save(console, "feedback")
    pages.feedback.text.setText("The quick brown fox")
    for task, trial in [("bayes-speller", 14)] + everything * [
        ("typewriter", 2),
        ("basket", 2),
        ("cursor-position", 1),
        ("hex-o-spell", 1),
    ]:
        bench.stop()
        wait(lambda: not bench.activity)
        select(pages.feedback.task, task)
        pages.feedback.start_button.click()
        wait(partial(has_passed, time.monotonic() + 4.5))
        wait(partial(in_trial, trial))
        save(pages.participant, task)
    save(console, "spelling")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path("docs/images"))
    parser.add_argument("--all", action="store_true")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)

    def save(widget: QWidget, name: str) -> None:
        application().processEvents()
        if arguments.all or name in IN_THE_DOCS:
            widget.grab().save(str(arguments.folder / f"{name}.png"))

    stay_local()
    application()
    with tempfile.TemporaryDirectory() as scratch:
        console = Console(QSettings(str(Path(scratch, "memory.ini")), QSettings.Format.IniFormat))
        console.connect_page.folder.setText(scratch)
        console.show()
        try:
            click_through(console, save, arguments.all)
        finally:
            console.close()


if __name__ == "__main__":
    main()
