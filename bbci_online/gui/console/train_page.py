"""Step 4: from trials to a model, with what was found."""

from itertools import combinations
from pathlib import Path

from PyQt5.QtCore import pyqtSignal
from PyQt5.QtWidgets import QCheckBox, QDoubleSpinBox, QFileDialog, QProgressBar, QScrollArea, QTabWidget, QWidget

from bbci_online.calibration.methods.registry import METHODS
from bbci_online.calibration.settings import TrainingSettings
from bbci_online.calibration.training import check, with_overrides
from bbci_online.errors import BbciError
from bbci_online.gui.console.widgets import (
    Picture,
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
from bbci_online.settings import assignments

_CLASSIFIERS = (
    ("regularised LDA", "lda"),
    ("regularised Fisher", "rfd"),
    ("sparse Fisher", "sfd"),
    ("linear programming", "lpm"),
)


def _range(low: QDoubleSpinBox, high: QDoubleSpinBox, what: str) -> tuple[float, float] | None:
    given = [box.value() > box.minimum() for box in (low, high)]
    if any(given) and not all(given):
        raise BbciError(f"Give both ends of the {what}, or set both to auto.")
    return (low.value(), high.value()) if all(given) else None


class TrainPage(QWidget):
    feedback_wanted = pyqtSignal()

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self.method, self.classifier = choice((name, name) for name in METHODS), choice(_CLASSIFIERS)
        self._about = label(role="hint")
        self.classes = choice([("auto", None)])
        self.band = number(0, 100, 0, automatic=True), number(0, 100, 0, automatic=True)
        self.interval = number(-0.25, 10, -0.25, 0.25, automatic=True), number(0, 10, 0, 0.25, automatic=True)
        self.filters = number(0, 10, 0, automatic=True)
        self.excluded, self.more = entry("such as T7, T8"), entry("such as window_ms=500")
        self.reject = QCheckBox("Reject artifacts")
        self.feedback_too = QCheckBox("Use the feedback runs too")
        for box in (self.reject, self.feedback_too):
            box.setChecked(True)
        self.train_button = button("Train", bench.guarded(self.train), primary=True)
        self.unload_button = button("", self._unload)
        self.cancel_button = button("Cancel", bench.stop)
        self._progress, self._doing = QProgressBar(), label(role="hint")
        self._settings = form(
            ("Method", self.method), ("", self._about), ("Classifier", self.classifier), ("Classes", self.classes),
            ("Band (Hz)", row(*self.band)), ("Interval (s)", row(*self.interval)), ("Filters a class", self.filters),
            ("Leave out", self.excluded), ("More", self.more), ("", self.reject), ("", self.feedback_too),
        )  # fmt: skip
        self.accuracy, self.verdict = label("No model has been trained yet.", "strong"), label()
        self.tabs = QTabWidget()
        self.save_button = button("Save the model...", bench.guarded(self._save))
        self.feedback_button = button("Start feedback", self.feedback_wanted.emit, primary=True)
        controls = side_bar(
            self._settings,
            self.unload_button,
            panel(row((self.train_button, 1), self.cancel_button)),
            self._progress,
            self._doing,
            None,
        )
        onward = row(None, self.save_button, self.feedback_button)
        self.setLayout(row(controls, (column(self.accuracy, self.verdict, (self.tabs, 1), onward), 1)))
        self.method.currentIndexChanged.connect(self._refresh)
        bench.changed.connect(self._refresh)
        bench.progressed.connect(self._show_progress)
        bench.trained.connect(self._show_result)
        self._refresh()

    def _refresh(self) -> None:
        idle, has_model = not self._bench.activity, bool(self._bench.experiment and self._bench.experiment.model)
        self._about.setText(METHODS[self.method.currentData()].summary)
        for widget in (self._settings, self.train_button):
            widget.setEnabled(idle)
        for button_ in (self.save_button, self.feedback_button):
            button_.setEnabled(idle and has_model)
        self.cancel_button.setEnabled(not idle)
        self.unload_button.setText(f"Leave out the loaded recordings ({len(self._bench.loaded_files)})")
        self.unload_button.setVisible(idle and bool(self._bench.loaded_files))
        self._progress.setVisible(not idle and self._progress.value() >= 0)
        if idle:
            self._progress.reset()
            self._doing.clear()

    def _unload(self) -> None:
        self._bench.loaded_files = []
        self._bench.changed.emit()

    def _show_progress(self, share: float, doing: str) -> None:
        self._progress.setValue(round(100 * share))
        self._progress.show()
        self._doing.setText(doing)

    def settings(self) -> TrainingSettings:
        chosen = with_overrides(
            method=self.method.currentData(),
            classifier=self.classifier.currentData(),
            use_classes=self.classes.currentData(),
            band_hz=_range(*self.band, "band"),
            interval_s=_range(*self.interval, "interval"),
            filters_per_class=self.filters.value() or None,
            exclude_channels=self.excluded.text().replace(",", " ").split(),
            reject_artifacts=self.reject.isChecked(),
        )
        return check(with_overrides(chosen, **assignments(self.more.text().split())))

    def train_on(self, task: str) -> None:
        """With a method that fits what was just recorded."""
        if task == "tapping" or (task and self.method.currentData() == "readiness"):
            select(self.method, "readiness" if task == "tapping" else "auto")
        self._bench.guarded(self.train)()

    def train(self) -> None:
        """On the loaded recordings and this experiment's trials."""
        bench, experiment, settings = self._bench, self._bench.connected, self.settings()
        feedback_too = self.feedback_too.isChecked()
        own = experiment.training_recordings(settings.method, feedback_too)
        paths = list(dict.fromkeys([*bench.loaded_files, *own])) if bench.loaded_files else None

        def work() -> None:
            experiment.train(settings, paths, bench.progress, feedback_too)
            bench.draw_training()

        bench.noticed.emit("Training. The EEG keeps arriving meanwhile.", "notice")
        bench.start("Training", work)

    def _show_result(self, figures: list[tuple[str, str, bytes]]) -> None:
        summary = self._bench.connected.calibrations[-1].summary
        self.accuracy.setText(f"{' against '.join(summary.classes).capitalize() or 'Result'}: {summary.headline}")
        self.verdict.setText(summary.verdict)
        while page := self.tabs.widget(0):
            self.tabs.removeTab(0)
            page.deleteLater()
        for title, caption, content in figures:
            below = label(caption, "hint")
            below.setMargin(8)
            self.tabs.addTab(panel(column((Picture(content), 1), below)), title)
        findings, table = QScrollArea(), form(*((heading, label(text)) for heading, text in summary.lines().items()))
        table.setContentsMargins(12, 12, 12, 12)
        findings.setWidget(table)
        findings.setWidgetResizable(True)
        self.tabs.addTab(findings, "Choices and rejections")
        if self.classes.count() == 1 and summary.maps:
            for size in range(2, len(summary.trials) + 1):
                for subset in combinations(summary.trials, size):
                    self.classes.addItem(", ".join(subset), list(subset))
        self._bench.noticed.emit(
            " ".join(summary.warnings) or "The model is trained and saved.", "warning" if summary.warnings else "notice"
        )

    def _save(self) -> None:
        name = QFileDialog.getSaveFileName(self, "Save a copy of the model", "model.json", "Models (*.json)")[0]
        if name and (model := self._bench.connected.model):
            # The dialog has asked already.
            model.save(Path(name), overwrite=True)
