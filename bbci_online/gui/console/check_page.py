"""Step 2: is the EEG good enough?"""

from collections import defaultdict

from PyQt5.QtCore import Qt, pyqtSignal
from PyQt5.QtWidgets import QPlainTextEdit, QScrollBar, QWidget

from bbci_online.calibration.predictor import predict_performance
from bbci_online.calibration.quality import JUDGED_S, assess
from bbci_online.eeg.channels import VOLTAGE_TYPES, channel_key
from bbci_online.errors import describe, listing
from bbci_online.files.reading import open_recording
from bbci_online.gui.console.run_bar import RunBar
from bbci_online.gui.console.signal_views import SCOPE_S, SETTLING_S, HeadMap, Scope, Spectra
from bbci_online.gui.console.widgets import button, choice, column, label, panel, row
from bbci_online.gui.console.workbench import Workbench
from bbci_online.gui.timers import every
from bbci_online.session.paradigms import load_task
from bbci_online.session.watchdog import SILENT_S

_SHOWN_CHANNELS = 16
_FRAME_MS, _FRAMES_PER_JUDGEMENT = 80, 12


class CheckPage(QWidget):
    accepted = pyqtSignal()

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench, self._source, self._frames = bench, bench.connected.source, 0
        self._scope, self._spectra, self._head = Scope(), Spectra(), HeadMap()
        self._scroll = QScrollBar(Qt.Orientation.Vertical)
        self._scroll.setPageStep(_SHOWN_CHANNELS)
        self._spacing = choice((f"{uv} µV between channels", uv) for uv in (100, 50, 200, 1000))
        self._spacing.setMinimumWidth(210)
        self.findings = QPlainTextEdit("Waiting for EEG...")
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
        every(_FRAME_MS, self._draw, self)
        bench.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self.rest_button.setEnabled(not self._bench.activity)
        self._bar.setVisible(self._bench.activity == "A run")

    def _draw(self) -> None:
        if not self.isVisible():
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
        if self._frames % _FRAMES_PER_JUDGEMENT == 0:
            self._judge()
        self._frames += 1

    def _judge(self) -> None:
        description, feed = self._source.description, self._source.feed
        samples = feed.newest(round(JUDGED_S * description.sfreq))
        qualities = assess(samples, description.sfreq, description.channels)
        self._head.show_qualities(description.channel_names, qualities)
        keys = [channel_key(description.channels[index].name) for index in qualities]
        self._spectra.show(
            samples[:, list(qualities)],
            description.sfreq,
            [keys.index(key) if key in keys else None for key in ("c3", "c4")],
        )
        by_reason = defaultdict(list)
        for index, quality in sorted(qualities.items(), key=lambda item: item[1].grade):
            by_reason[quality.reason].append(description.channels[index].name)
        lines = [f"{listing(names, limit=8)}: {reason}." for reason, names in by_reason.items() if reason]
        if feed.error or feed.silent_s > SILENT_S:
            lines = [describe(feed.error) if feed.error else "No data arrive. Check the amplifier and its app."]
        elif (share := feed.arriving_share()) < 0.85:
            lines.insert(0, f"Only {share:.0%} of the samples arrive. Check the amplifier's link.")
        text = "\n".join(lines) or (
            f"All {len(qualities)} EEG channels look good." if qualities else "Waiting for EEG..."
        )
        if text != self.findings.toPlainText():
            self.findings.setPlainText(text)

    def _record_rest(self) -> None:
        self._bench.run([load_task("rest")], self._predict)

    def _predict(self) -> None:
        if files := self._bench.connected.runs[-1].files:
            self._bench.start(
                "The forecast", lambda: predict_performance(open_recording(files.header)).line, self.prediction.setText
            )
