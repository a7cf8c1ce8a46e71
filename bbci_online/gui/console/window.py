"""The console's frame: the five steps, which one is next, and the line for messages."""

from typing import TYPE_CHECKING

from PyQt5.QtCore import QSettings, Qt, pyqtSignal
from PyQt5.QtGui import QCloseEvent
from PyQt5.QtWidgets import QApplication, QListWidget, QMainWindow, QStackedWidget

from bbci_online.gui.console.connect_page import ConnectPage
from bbci_online.gui.console.steps import CALIBRATE, CHECK, CONNECT, FEEDBACK, PURPOSES, TRAIN
from bbci_online.gui.console.widgets import STYLE, column, label, panel, row
from bbci_online.gui.console.wording import in_console_words
from bbci_online.gui.console.workbench import Workbench

if TYPE_CHECKING:
    from bbci_online.gui.console.pages import Pages


class Console(QMainWindow):
    opened = pyqtSignal()
    """A connection stands, and its pages exist."""

    def __init__(self, memory: QSettings) -> None:
        super().__init__()
        self.bench, self._memory, self._checked = Workbench(), memory, False
        self.pages: Pages | None = None
        self.connect_page = ConnectPage(self.bench, memory)
        self.steps, self._stack = QListWidget(), QStackedWidget()
        self.steps.setProperty("role", "steps")
        self.steps.setFixedWidth(192)
        self.steps.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.steps.addItems(PURPOSES)
        self._stack.addWidget(self.connect_page)
        self._heading, self._purpose, self._connection = label(role="heading"), label(role="hint"), label(role="hint")
        self._connection.setAlignment(Qt.Alignment(Qt.AlignmentFlag.AlignRight) | Qt.AlignmentFlag.AlignVCenter)
        self.notice = label("Welcome. No amplifier at hand? Try a simulated participant.", "notice")
        self._purpose.setWordWrap(False)
        top = row(self._heading, self._purpose, (self._connection, 1))
        top.setContentsMargins(12, 10, 12, 0)
        top.setSpacing(14)
        frame = row(self.steps, (column(top, (self._stack, 1), self.notice), 1))
        frame.setSpacing(0)
        self.setCentralWidget(panel(frame))
        self.setStyleSheet(STYLE)
        self.setWindowTitle("BBCI console")
        self.resize(1280, 690)
        self.steps.currentRowChanged.connect(self._show_step)
        self.bench.noticed.connect(self._notify)
        self.bench.changed.connect(self._mark_steps)
        self.connect_page.connected.connect(self._add_pages)
        self.connect_page.leaving.connect(self._remove_pages)
        self.go_to(CONNECT)

    def go_to(self, step: int) -> None:
        self._checked = self._checked or step > CHECK
        self._mark_steps()
        self.steps.setCurrentRow(step)

    @property
    def next_step(self) -> int:
        if not (experiment := self.bench.experiment) or not self.pages:
            return CONNECT
        if experiment.model:
            return FEEDBACK
        if self.bench.loaded_files or experiment.training_recordings() or experiment.training_recordings("readiness"):
            return TRAIN
        return CALIBRATE if self._checked else CHECK

    def _mark_steps(self) -> None:
        upcoming, usable = self.next_step, Qt.ItemFlags(Qt.ItemFlag.ItemIsEnabled) | Qt.ItemFlag.ItemIsSelectable
        for step, name in enumerate(PURPOSES):
            if item := self.steps.item(step):
                item.setText(
                    f"{step + 1}  {name}"
                    + ("  \N{CHECK MARK}" if step < upcoming else "  \N{LEFTWARDS ARROW} next" * (step == upcoming))
                )
                item.setFlags(usable if step < self._stack.count() else Qt.ItemFlags())

    def _show_step(self, step: int) -> None:
        if step >= 0:
            self._stack.setCurrentIndex(step)
            self._heading.setText(list(PURPOSES)[step])
            self._purpose.setText(list(PURPOSES.values())[step])

    def _notify(self, message: str, role: str) -> None:
        self.notice.setText(in_console_words(message) if role == "error" else message)
        self.notice.setProperty("role", role)
        if style := self.notice.style():
            style.polish(self.notice)

    def _add_pages(self) -> None:
        from bbci_online.gui.console.pages import Pages

        experiment = self.bench.connected
        description = experiment.source.description
        who = experiment.archive.participant if experiment.archive else ""
        self._connection.setText(
            f"{who}  |  {description.name}  |  {len(description.channels)} channels, {description.sfreq:g} Hz"
        )
        if self.notice.property("role") != "warning":
            self._notify("Connected.", "notice")
        if self.pages is None:
            self.pages = Pages(self.bench, self._memory, self)
            self.pages.step_wanted.connect(self.go_to)
            for page in self.pages.in_order:
                self._stack.addWidget(page)
            self.go_to(CHECK)
            self.opened.emit()

    def _remove_pages(self) -> None:
        if self.pages:
            for page in self.pages.in_order:
                self._stack.removeWidget(page)
            self.pages.discard()
        self.pages, self._checked = None, False
        self._connection.clear()

    def closeEvent(self, event: QCloseEvent | None) -> None:
        """Stops the run, finishes its files and writes the report, before the window goes."""
        QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            if self.pages:
                self.pages.participant.close()
            self.bench.close()
            self._memory.sync()
        finally:
            QApplication.restoreOverrideCursor()
