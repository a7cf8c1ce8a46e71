"""Progress, pause and stop for the run under way."""

from PyQt5.QtWidgets import QProgressBar, QWidget

from bbci_online.gui.console.widgets import button, label, row
from bbci_online.gui.console.workbench import Workbench
from bbci_online.gui.timers import every
from bbci_online.tasks.base import Phase
from bbci_online.tasks.rest import RestSnapshot


class RunBar(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench, self._experiment = bench, bench.connected
        self.state, self._progress = label(role="strong"), QProgressBar()
        self._progress.setTextVisible(False)
        self.pause_button, self.stop_button = button("Pause", self._pause), button("Stop", bench.stop)
        self.pause_button.setCheckable(True)
        layout = row((self.state, 3), (self._progress, 2), self.pause_button, self.stop_button)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        every(150, self._refresh, self)

    def _pause(self) -> None:
        self._experiment.controls.paused = self.pause_button.isChecked()

    def _refresh(self) -> None:
        status, running = self._experiment.display.status, self._bench.activity == "A run"
        self.pause_button.setEnabled(running)
        self.stop_button.setEnabled(running)
        self.pause_button.setChecked(self._experiment.controls.paused)
        self.pause_button.setText("Go on" if self._experiment.controls.paused else "Pause")
        screen = status.snapshot if running else None
        self._progress.setVisible(bool(screen and screen.trials))
        self._progress.setRange(0, max(1, screen.trials) if screen else 1)
        self._progress.setValue(min(screen.trial, screen.trials) if screen else 0)
        if screen is None or screen.phase is Phase.DONE:
            text = "No run is under way."
        elif isinstance(screen, RestSnapshot):
            text = f"{screen.eyes.replace('-', ' ').capitalize()}, {screen.countdown_s:.0f} s left"
        else:
            text = f"Trial {screen.trial} of {screen.trials}" if screen.trials else "Running"
        self.state.setText((running and status.held) or text)
