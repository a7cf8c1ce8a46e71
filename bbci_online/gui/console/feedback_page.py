"""Step 5: feedback, and what the operator can change while it runs."""

import html
from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt5.QtCore import QSettings, QUrl, pyqtSignal
from PyQt5.QtGui import QDesktopServices
from PyQt5.QtWidgets import QApplication, QCheckBox, QListWidget, QWidget

from bbci_online.dsp.steps import STEP_S
from bbci_online.files.bids import label as label_of
from bbci_online.gui.console.run_bar import RunBar
from bbci_online.gui.console.signal_views import add_curve, add_legend, plot
from bbci_online.gui.console.widgets import (
    GREY,
    button,
    choice,
    column,
    entry,
    form,
    label,
    number,
    panel,
    row,
    select,
    side_bar,
)
from bbci_online.gui.console.workbench import Workbench
from bbci_online.gui.pacing import OPERATOR_DELAY_MS, Pacer
from bbci_online.gui.participant.window import preview
from bbci_online.report.style import COLOURS
from bbci_online.session.controls import TRACE_STEPS
from bbci_online.session.paradigms import load_task
from bbci_online.settings import assignments
from bbci_online.tasks.registry import TASKS


class FeedbackPage(QWidget):
    retraining_wanted = pyqtSignal()

    def __init__(self, bench: Workbench, memory: QSettings) -> None:
        super().__init__()
        self._bench, self._experiment, self._memory = bench, bench.connected, memory
        self.task = choice((name, name) for name, kind in TASKS.items() if kind.needs_model)
        self.trials, self.more = number(1, 1000, 25), entry("such as speed=1.2")
        self.text, self.language = entry("empty for free spelling"), choice([("English", "en"), ("German", "de")])
        archive = self._experiment.archive
        self._words_key = f"words/{label_of(archive.participant) if archive else ''}"
        self.words, self.publish = (
            entry("names and favourite words", str(memory.value(self._words_key, ""))),
            QCheckBox("Send the text over LSL"),
        )
        self._counted = form(("Trials", self.trials))
        self._spelling = form(
            ("Text to copy", self.text), ("Language", self.language), ("Own words", self.words), ("", self.publish)
        )
        self.start_button = button("Start", bench.guarded(self.start), primary=True)
        self._settings = panel(
            column(
                form(("Task", self.task)), self._counted, self._spelling, form(("More", self.more)), self.start_button
            )
        )
        self.bias, self.gain, self.adapt = (
            number(-3, 3, 0, 0.05),
            number(0.1, 5, 1, 0.1),
            QCheckBox("Adapt after each trial"),
        )
        self.adapt.setChecked(True)
        self.results = QListWidget()
        self.results.setWordWrap(True)
        self.results.setMinimumHeight(60)
        self.retrain_button = button("Retrain", self.retraining_wanted.emit)
        self.retrain_button.setToolTip("Train again, on the calibration and the feedback runs so far")
        self.report_button = button("Open the report", bench.guarded(self._report))
        self.spelled, self.figures = entry(), label(role="hint")
        self.spelled.setReadOnly(True)
        self._spelled_row = panel(row(self.spelled, button("Copy", self._copy)))
        self._trace = plot("seconds", "control")
        self._trace.setRange(xRange=(-TRACE_STEPS * STEP_S, 0), yRange=(-2.5, 2.5), padding=0)
        self._trace.addLine(y=0, pen=pg.mkPen(GREY))
        self._curves = [add_curve(self._trace, colour) for colour in COLOURS]
        self._legend, self._named = add_legend(self._trace, len(COLOURS)), list[str]()
        self.bar, self._drawn_step = RunBar(bench), -1
        live = form(("Bias", self.bias), ("Gain", self.gain), ("", self.adapt))
        side = side_bar(
            self._settings,
            label("While it runs", "strong"),
            live,
            label("Runs so far", "strong"),
            self.results,
            row(self.retrain_button, self.report_button),
        )
        display = self._experiment.display
        watching = column((preview(display), 5), self.bar, self._spelled_row, (self._trace, 2), self.figures)
        self.setLayout(row(side, (watching, 1)))
        for signal in (self.bias.valueChanged, self.gain.valueChanged, self.adapt.toggled):
            signal.connect(self._steer)
        self.task.currentIndexChanged.connect(self._show_options)
        bench.changed.connect(self._refresh)
        bench.staged.connect(self._list_runs)
        Pacer(display, 90, self._draw, self, OPERATOR_DELAY_MS)
        self._show_options()
        self._refresh()

    @property
    def _spells(self) -> bool:
        return "text" in TASKS[self.task.currentData()].Settings.model_fields

    def _show_options(self) -> None:
        self._counted.setVisible(not self._spells)
        for widget in (self._spelling, self._spelled_row):
            widget.setVisible(self._spells)
        self.trials.setValue(getattr(load_task(self.task.currentData()), "trials", 25))

    def _refresh(self) -> None:
        for widget in (self._settings, self.retrain_button, self.report_button):
            widget.setEnabled(not self._bench.activity)
        model = self._experiment.model
        if model and (model.kind == "readiness") != (TASKS[self.task.currentData()].model_kind == "readiness"):
            select(self.task, "readiness-cross" if model.kind == "readiness" else "cursor-rate")
        self._list_runs()

    def _list_runs(self) -> None:
        self.results.clear()
        self.results.addItems(
            f"{run.score.task}: {run.score.line(self._experiment.source.is_simulated)}"
            for run in self._experiment.runs
            if run.score and (run.score.accuracy is not None or run.score.spelling)
        )
        self.results.scrollToBottom()

    def _steer(self) -> None:
        controls = self._experiment.controls
        controls.bias, controls.gain, controls.adapt = self.bias.value(), self.gain.value(), self.adapt.isChecked()

    def start(self) -> None:
        options: dict[str, Any] = {"trials": self.trials.value()}
        if self._spells:
            self._memory.setValue(self._words_key, self.words.text())
            options = {
                "text": self.text.text() or None,
                "language": self.language.currentData(),
                "words": self.words.text().replace(",", " ").split(),
                "publish_text": self.publish.isChecked(),
            }
        self._bench.run([load_task(self.task.currentData(), **options | assignments(self.more.text().split()))])

    def _draw(self) -> None:
        display = self._experiment.display
        if not self.isVisible() or (status := display.status).step == self._drawn_step or not status.score:
            return
        self._drawn_step, rows = status.step, np.array(display.trace.copy(), ndmin=2)
        for index, curve in enumerate(self._curves):
            if index < rows.shape[1]:
                curve.setData((np.arange(len(rows)) - len(rows)) * STEP_S, rows[:, index])
            curve.setVisible(index < rows.shape[1])
        self._name_curves()
        result = status.score.line(self._experiment.source.is_simulated)
        adapted = f"  |  adapted by {status.adaptive_bias:+.2f}" if status.adaptive_bias else ""
        self.figures.setText(f"{result}  |  lag {status.lag_ms:.1f} ms{adapted}")
        if status.score.spelling and status.score.spelling.text != self.spelled.text():
            self.spelled.setText(status.score.spelling.text)

    def _name_curves(self) -> None:
        names = self._experiment.model.output_names if self._experiment.model else []
        if names != self._named:
            self._named = names
            self._legend.clear()
            for curve, name in zip(self._curves, names, strict=False):
                # pyqtgraph's labels are HTML.
                self._legend.addItem(curve, html.escape(name))
        self._legend.setVisible(len(names) > 1)

    def _copy(self) -> None:
        if clipboard := QApplication.clipboard():
            clipboard.setText(self.spelled.text())

    def _report(self) -> None:
        def show(path: object) -> None:
            self._bench.noticed.emit(f"The report is '{path}'." if path else "Nothing has been recorded yet.", "notice")
            if path:
                QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))

        self._bench.noticed.emit("Writing the report...", "notice")
        self._bench.start("The report", self._bench.write_report, show)
