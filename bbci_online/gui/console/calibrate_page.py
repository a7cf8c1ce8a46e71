"""Step 3: record trials, or load what was recorded before."""

from pathlib import Path

from PyQt5.QtCore import pyqtSignal
from PyQt5.QtWidgets import QCheckBox, QFileDialog, QWidget

from bbci_online.calibration.cues import find_cues, resolve_classes
from bbci_online.decoding.model import load_model
from bbci_online.eeg.markers import parse_classes
from bbci_online.errors import BbciError
from bbci_online.gui.console.run_bar import RunBar
from bbci_online.gui.console.widgets import button, choice, column, entry, form, label, number, panel, row, side_bar
from bbci_online.gui.console.workbench import Workbench
from bbci_online.gui.participant.window import preview
from bbci_online.session.paradigms import load_protocol, load_task
from bbci_online.tasks.base import TaskSettings
from bbci_online.tasks.calibration import CalibrationSettings

_TASKS = (("imagined movements", "calibration"), ("key presses", "tapping"), ("eyes open and closed", "eyes"))
_PROTOCOLS = (
    ("standard: calibration and three feedbacks", "standard"),
    ("co-adaptive: feedback at once", "coadaptive"),
    ("readiness: predict key presses", "readiness"),
)


class CalibratePage(QWidget):
    ready_to_train = pyqtSignal(str)
    """Gives the task that was recorded, or nothing for loaded files."""
    model_loaded = pyqtSignal()

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench, defaults = bench, load_task("calibration")
        assert isinstance(defaults, CalibrationSettings)
        self._defaults = defaults
        self.task, self.protocol = choice(_TASKS), choice(_PROTOCOLS)
        self.classes = {name: QCheckBox(name) for name in defaults.classes}
        for box in self.classes.values():
            box.setChecked(True)
            box.toggled.connect(self._refresh)
        self.trials = number(5, 200, defaults.trials_per_class)
        self.cue_style = choice((name, name) for name in ("arrows", "letters", "rhomboid"))
        self.presses, self.tempo = number(30, 2000, 200, 10), number(30, 120, 30, 10)
        self.markers, self._duration = entry("such as left=T1,right=T2"), label(role="hint")
        self._options = {
            "calibration": form(
                ("Classes", row(*self.classes.values())), ("Trials of each", self.trials), ("Cues", self.cue_style)
            ),
            "tapping": form(("Presses", self.presses), ("Taps a minute", self.tempo)),
        }
        self.start_button = button("Start calibration", bench.guarded(self._start), primary=True)
        self.protocol_button = button("Run the protocol", bench.guarded(self._run_protocol))
        self._settings = panel(
            column(
                form(("Record", self.task)),
                *self._options.values(),
                self._duration,
                self.start_button,
                label("Or use earlier work", "strong"),
                row(
                    button("Load recordings...", bench.guarded(self._choose_recordings)),
                    button("Load a model...", bench.guarded(self._choose_model)),
                ),
                form(("Class markers", self.markers)),
                label("Only for files from other programs, loaded or replayed.", "hint"),
                label("Or let it all run by itself", "strong"),
                self.protocol,
                self.protocol_button,
            )
        )
        self.bar = RunBar(bench)
        watching = column((preview(bench.connected.display), 1), self.bar)
        self.setLayout(row(side_bar(self._settings, None), (watching, 1)))
        self.task.currentIndexChanged.connect(self._refresh)
        self.trials.valueChanged.connect(self._refresh)
        self.markers.editingFinished.connect(bench.guarded(self._note_markers))
        bench.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self._settings.setEnabled(not self._bench.activity)
        for name, options in self._options.items():
            options.setVisible(name == self.task.currentData())
        trials, defaults = self.trials.value() * sum(box.isChecked() for box in self.classes.values()), self._defaults
        minutes = trials * (defaults.cue_s + sum(defaults.pause_s) / 2 + defaults.break_s / defaults.break_every) / 60
        hints = {
            "calibration": f"This takes about {minutes:.0f} minutes.",
            "tapping": "The participant presses F and J.",
            "eyes": "For the method icsp. It takes two minutes.",
        }
        self._duration.setText(hints[self.task.currentData()])

    def _note_markers(self) -> None:
        self._bench.connected.classes = parse_classes(self.markers.text()) if self.markers.text().strip() else None

    def _paradigm(self) -> TaskSettings:
        if self.task.currentData() == "tapping":
            return load_task("tapping", trials=self.presses.value(), taps_per_min=self.tempo.value())
        if self.task.currentData() == "eyes":
            return load_task("eyes")
        names, trials = [name for name, box in self.classes.items() if box.isChecked()], self.trials.value()
        if replayed := self._bench.replayed:
            codes = self._bench.connected.classes = resolve_classes([replayed], self._bench.connected.classes)
            # The replay loops, and a trial that comes twice adds nothing.
            names, trials = (
                list(codes),
                min(trials, len(find_cues(replayed, codes, self._defaults.cue_s)) // len(codes)),
            )
        if len(names) < 2:
            raise BbciError("Tick two or more classes.")
        return load_task("calibration", classes=names, trials_per_class=trials, style=self.cue_style.currentData())

    def _start(self) -> None:
        self._note_markers()
        paradigm = self._paradigm()
        if paradigm.task != "eyes":
            self._bench.loaded_files = []
        self._bench.run(
            [paradigm], lambda: None if paradigm.task == "eyes" else self.ready_to_train.emit(paradigm.task)
        )

    def _run_protocol(self) -> None:
        self._note_markers()
        self._bench.run(list(load_protocol(self.protocol.currentData()).stages))

    def _choose_recordings(self) -> None:
        self.load_recordings([Path(name) for name in QFileDialog.getOpenFileNames(self, "Recordings to train on")[0]])

    def load_recordings(self, paths: list[Path]) -> None:
        if paths:
            self._note_markers()
            self._bench.loaded_files = paths
            self.ready_to_train.emit("")

    def _choose_model(self) -> None:
        if name := QFileDialog.getOpenFileName(self, "A saved model", filter="Models (*.json)")[0]:
            self.load_model(Path(name))

    def load_model(self, path: Path) -> None:
        self._note_markers()
        self._bench.connected.use_model(load_model(path))
        self._bench.noticed.emit(f"The model '{path.name}' is loaded.", "notice")
        self._bench.changed.emit()
        self.model_loaded.emit()
