"""The participant's screen: as a widget for the console's preview, and as a window of its own."""

import time

from PyQt5.QtCore import Qt, pyqtSignal
from PyQt5.QtGui import QCloseEvent, QColor, QKeyEvent, QPainter, QPaintEvent, QScreen
from PyQt5.QtWidgets import QApplication, QWidget

from bbci_online.dsp.steps import STEP_S
from bbci_online.gui.pacing import OPERATOR_DELAY_MS, Pacer
from bbci_online.gui.participant import views
from bbci_online.gui.participant.canvas import BACKGROUND, Canvas
from bbci_online.gui.participant.keys import TapListener
from bbci_online.session.controls import Display, Status
from bbci_online.session.experiment import Experiment
from bbci_online.tasks.base import Phase, Snapshot
from bbci_online.tasks.rest import RestSnapshot
from bbci_online.tasks.tapping import TappingSnapshot

_FRAME_S = 1 / 60


class Stage(QWidget):
    painted = pyqtSignal(object)
    """Gives the `Status` that was drawn."""

    def __init__(self, display: Display, frame_ms: int = 16, delay_ms: int = 0) -> None:
        super().__init__()
        self.display = display
        self._status, self._since = Status(), 0.0
        self._previous: Snapshot | None = None
        self._shown: tuple[Snapshot | None, str | None] = (None, None)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        Pacer(display, frame_ms, self.advance, self, delay_ms)

    def advance(self) -> None:
        if not self.isVisible():
            return
        if (status := self.display.status) is not self._status:
            self._previous, self._status, self._since = self._status.snapshot, status, time.perf_counter()
        share = (time.perf_counter() - self._since + _FRAME_S) / STEP_S
        shown = status.snapshot and views.glide(self._previous, status.snapshot, share), status.held
        if shown != self._shown:
            self._shown = shown
            self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(BACKGROUND))
            views.draw(Canvas(painter, self.width(), self.height()), *self._shown)
        self.painted.emit(self._status)


def preview(display: Display) -> Stage:
    """For the console: a frame a step."""
    return Stage(display, 50, OPERATOR_DELAY_MS)


class ParticipantWindow(Stage):
    """Escape or closing it stops the run; P pauses it."""

    def __init__(self, experiment: Experiment) -> None:
        super().__init__(experiment.display)
        self._controls = experiment.controls
        self._taps, self.listens_for_taps = TapListener(experiment, self), False
        self._eyes: str | None = None
        self._screen: QScreen | None = None
        self.setWindowTitle("BBCI participant")
        self.resize(960, 540)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.screenRemoved.connect(self.leave_screen)
        self._application = application

    def show_on(self, number: int | None) -> None:
        """Fills the screen with that number, counted from 1; with None, or if there is none such, it is a window."""
        screens = QApplication.screens()
        self._screen = screens[number - 1] if number and number <= len(screens) else None
        self.setCursor(Qt.CursorShape.BlankCursor if self._screen else Qt.CursorShape.ArrowCursor)
        if self._screen:
            self.setGeometry(self._screen.geometry())
            self.showFullScreen()
        else:
            self.showNormal()

    def leave_screen(self, screen: QScreen) -> None:
        """As a plain window, so that it does not hide the console."""
        if screen is self._screen and (primary := QApplication.primaryScreen()):
            self.show_on(None)
            self.setGeometry(primary.availableGeometry().x() + 40, primary.availableGeometry().y() + 40, 960, 540)

    def advance(self) -> None:
        super().advance()
        screen = self.display.status.snapshot
        eyes = screen.eyes if isinstance(screen, RestSnapshot) else None
        if eyes and self._eyes and eyes != self._eyes:
            QApplication.beep()
        self._eyes = eyes
        # A filter in Python slows every event down, so it is there only while it is needed.
        if (tapping := isinstance(screen, TappingSnapshot) and screen.phase is not Phase.DONE) != self.listens_for_taps:
            self.listens_for_taps = tapping
            (self._application.installEventFilter if tapping else self._application.removeEventFilter)(self._taps)

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        if event and event.key() == Qt.Key.Key_Escape:
            self.close()
        elif event and event.key() == Qt.Key.Key_P:
            self._controls.paused = not self._controls.paused

    def closeEvent(self, event: QCloseEvent | None) -> None:
        self._controls.stop.set()
