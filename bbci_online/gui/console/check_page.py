"""Step 2: is the EEG good enough?"""

from concurrent.futures import Future

from PyQt5.QtCore import Qt, pyqtSignal
from PyQt5.QtWidgets import QPlainTextEdit, QScrollBar, QWidget

from bbci_online.calibration.predictor import predict_performance
from bbci_online.eeg.channels import VOLTAGE_TYPES, channel_key
from bbci_online.files.reading import open_recording
from bbci_online.gui.console.run_bar import RunBar
from bbci_online.gui.console.signal_views import SCOPE_S, SETTLING_S, HeadMap, Scope, Spectra
from bbci_online.gui.console.widgets import button, choice, column, label, panel, row
from bbci_online.gui.console.workbench import Workbench
from bbci_online.gui.pacing import OPERATOR_DELAY_MS, Pacer
from bbci_online.session.paradigms import load_task
from bbci_online.session.signal_check import WAITING, SignalCheck, check_signal

_SHOWN_CHANNELS = 16
_FRAME_MS, _FRAMES_PER_CHECK = 90, 12


class CheckPage(QWidget):
    accepted = pyqtSignal()

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench, self._source, self._frames = bench, bench.connected.source, 0
        self._checking: Future[SignalCheck] | None = None
        self._scope, self._spectra, self._head = Scope(), Spectra(), HeadMap()
        self._scroll = QScrollBar(Qt.Orientation.Vertical)
        self._scroll.setPageStep(_SHOWN_CHANNELS)
        self._spacing = choice((f"{uv} µV between channels", uv) for uv in (100, 50, 200, 1000))
        self._spacing.setMinimumWidth(210)
        self.findings = QPlainTextEdit(WAITING)
        self.findings.setReadOnly(True)
        self.prediction = label("Optional: two minutes of rest give a rough forecast of the control.", "hint")
        self.rest_button = button("Record rest", bench.guarded(self._record_rest))
        self.next_button = button("The signal is fine: go on", self.accepted.emit, primary=True)
        self._bar = RunBar(bench)
        side = panel(column((self._head, 5), (self.findings, 2), (self._spectra.widget, 3)))
        side.setFixedWidth(350)
        traces = column(row(label("1-40 Hz", "hint"), None, self._spacing), (row(self._scope.widget, self._scroll), 1))
        self.setLayout(
            column(
                (row((traces, 1), side), 1), self._bar, row(self.rest_button, (self.prediction, 1), self.next_button)
            )
        )
        Pacer(bench.connected.display, _FRAME_MS, self._draw, self, OPERATOR_DELAY_MS)
        bench.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self.rest_button.setEnabled(not self._bench.activity)
        self._bar.setVisible(self._bench.activity == "A run")

    def _draw(self) -> None:
        if not self.isVisible() or self._bench.is_closed:
            return
        description = self._source.description
        voltages = [index for index, channel in enumerate(description.channels) if channel.type in VOLTAGE_TYPES]
        self._scroll.setMaximum(max(0, len(voltages) - _SHOWN_CHANNELS))
        if shown := voltages[self._scroll.value() :][:_SHOWN_CHANNELS]:
            samples = self._source.feed.newest(round((SCOPE_S + SETTLING_S) * description.sfreq), shown)
            self._scope.show(
                samples,
                description.sfreq,
                [description.channels[index].name for index in shown],
                self._spacing.currentData(),
            )
        if self._checking and self._checking.done():
            checked, self._checking = self._checking, None
            self._show_check(checked.result())
        if self._frames % _FRAMES_PER_CHECK == 0 and not self._checking:
            self._checking = self._bench.helper.submit(check_signal, self._source)
        self._frames += 1

    def _show_check(self, check: SignalCheck) -> None:
        self._head.show_qualities(check.names, check.qualities)
        keys = [channel_key(check.names[index]) for index in check.qualities]
        if check.spectra:
            self._spectra.show(*check.spectra, [keys.index(key) if key in keys else None for key in ("c3", "c4")])
        if check.findings != self.findings.toPlainText():
            self.findings.setPlainText(check.findings)

    def _record_rest(self) -> None:
        self._bench.run([load_task("rest")], self._predict)

    def _predict(self) -> None:
        if files := self._bench.connected.runs[-1].files:
            self._bench.start(
                "The forecast", lambda: predict_performance(open_recording(files.header)).line, self.prediction.setText
            )
