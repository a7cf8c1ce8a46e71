"""Step 1. It imports nothing heavy, so that the console opens at once."""

from dataclasses import asdict
from functools import partial
from pathlib import Path

from PyQt5.QtCore import QSettings, Qt, pyqtSignal
from PyQt5.QtWidgets import QApplication, QCheckBox, QFileDialog, QListWidget, QListWidgetItem, QRadioButton, QWidget

from bbci_online.files.builtin import builtin_names
from bbci_online.gui.console.connection import Choices, connect, cut_off_participant
from bbci_online.gui.console.widgets import button, choice, column, entry, form, label, panel, row, select
from bbci_online.gui.console.workbench import Workbench
from bbci_online.gui.timers import every
from bbci_online.lsl.discovery import StreamWatcher
from bbci_online.simulation.users import USERS

_NAME = Qt.ItemDataRole.UserRole


class ConnectPage(QWidget):
    connected = pyqtSignal()
    leaving = pyqtSignal()
    """The present experiment is about to end."""

    def __init__(self, bench: Workbench, memory: QSettings) -> None:
        super().__init__()
        self._bench, self._memory = bench, memory
        self._watcher: StreamWatcher | None = None
        self.seed: int | None = None
        self.kinds = {
            "stream": QRadioButton("An amplifier's LSL stream"),
            "file": QRadioButton("A recording, replayed"),
            "simulated": QRadioButton("A simulated participant"),
        }
        self.streams, self._no_streams = (
            QListWidget(),
            label("No stream is visible. Start the amplifier's LSL app.", "hint"),
        )
        self.amplifier = choice([("recognise it", ""), *((name, name) for name in builtin_names("amplifier config"))])
        self.file, self.user = (
            entry("EDF, BDF, GDF, BrainVision, XDF, CSV, ..."),
            choice((name, name) for name in USERS),
        )
        self.participant, self.folder = entry(), entry()
        screens = [(f"full screen on monitor {n}", n) for n in range(1, len(QApplication.screens()) + 1)]
        self.screen_choice = choice([("a window", 0), *screens])
        self.resume = QCheckBox("Go on with this participant's last session")
        self.connect_button = button("Connect", bench.guarded(self.open_connection), primary=True)
        self.names = entry()
        self.rename_button = button("Use these names", bench.guarded(self._rename))
        self._naming = panel(
            column(
                label("Channels", "strong"),
                label("In the amplifier's order. Correct them before the first run; they are remembered.", "hint"),
                row(self.names, self.rename_button),
            )
        )
        source = column(
            label("Where does the EEG come from?", "strong"),
            self.kinds["stream"], (self.streams, 1), self._no_streams, form(("Amplifier", self.amplifier)),
            self.kinds["file"], row(self.file, button("Choose...", self._choose_file)),
            self.kinds["simulated"], self.user,
        )  # fmt: skip
        details = form(
            ("Participant", self.participant),
            ("Data folder", row(self.folder, button("Choose...", self._choose_folder))),
            ("Their screen", self.screen_choice),
        )
        who = column(
            label("Who is under the cap?", "strong"), details, self.resume, row(self.connect_button, None), None
        )
        who.setContentsMargins(24, 0, 0, 0)
        self.setLayout(column((row((source, 1), (who, 1)), 1), self._naming))
        self._recall()
        self.streams.itemClicked.connect(lambda: self.kinds["stream"].setChecked(True))
        self.user.activated.connect(lambda: self.kinds["simulated"].setChecked(True))
        self.file.textEdited.connect(lambda: self.kinds["file"].setChecked(True))
        self.screen_choice.currentIndexChanged.connect(self._note_screen)
        every(500, self._list_streams, self)
        bench.changed.connect(self._refresh)
        self._refresh()

    def _recalled(self, key: str, default: object = "") -> str:
        return str(self._memory.value(key, default))

    def _recall(self) -> None:
        self.kinds.get(self._recalled("kind"), self.kinds["stream"]).setChecked(True)
        self.file.setText(self._recalled("file"))
        self.participant.setText(self._recalled("participant", "01"))
        self.folder.setText(self._recalled("folder", Path("bbci-data").absolute()))
        select(self.user, self._recalled("user"))
        select(self.amplifier, self._recalled("amplifier"))
        screen = self._recalled("screen", 2)
        select(self.screen_choice, int(screen) if screen.isdecimal() else 0)
        self._note_screen()

    def _note_screen(self) -> None:
        self._bench.screen = self.screen_choice.currentData() or None

    def _choose_file(self) -> None:
        if path := QFileDialog.getOpenFileName(self, "A recording to replay", self.file.text())[0]:
            self.file.setText(path)
            self.kinds["file"].setChecked(True)

    def _choose_folder(self) -> None:
        self.folder.setText(
            QFileDialog.getExistingDirectory(self, "The data folder", self.folder.text()) or self.folder.text()
        )

    @property
    def _stream(self) -> str:
        item = self.streams.currentItem()
        return item.data(_NAME) if item else ""

    def _list_streams(self) -> None:
        if not self.isVisible():
            self._watcher = None
            return
        if self._watcher is None:
            self._watcher = StreamWatcher()
            return
        found = [item for item in self._watcher.summaries() if item.is_signal and item.type != "Control"]
        texts = [f"{item.name}   ({item.n_channels} channels, {item.sfreq:g} Hz, on {item.host})" for item in found]
        self._no_streams.setVisible(not found)
        if texts == [item.text() for at in range(self.streams.count()) if (item := self.streams.item(at))]:
            return
        wanted = self._stream or self._recalled("stream")
        self.streams.clear()
        for summary, text in zip(found, texts, strict=True):
            item = QListWidgetItem(text, self.streams)
            item.setData(_NAME, summary.name)
            if summary.name == wanted or len(found) == 1:
                self.streams.setCurrentItem(item)

    def _refresh(self) -> None:
        experiment, idle = self._bench.experiment, not self._bench.activity
        self.connect_button.setEnabled(idle)
        self.connect_button.setText("End this experiment and connect anew" if experiment else "Connect")
        self._naming.setVisible(bool(experiment))
        self.rename_button.setEnabled(idle and bool(experiment and not experiment.runs))

    def offer_to_go_on(self, participant: str | None) -> None:
        if participant is not None:
            self.participant.setText(participant)
            self.resume.setChecked(True)
            self._bench.noticed.emit(
                f"The last experiment of '{participant}' was cut off. Its files are whole; connect to go on with it.",
                "warning",
            )

    def look_for_crashes(self) -> None:
        """Also loads the heavy modules while the operator is still choosing."""
        folder = Path(self.folder.text()).expanduser()
        self._bench.start("Starting up", partial(cut_off_participant, folder), self.offer_to_go_on)

    def open_connection(self) -> None:
        chosen = Choices(
            kind=next(name for name, radio in self.kinds.items() if radio.isChecked()),
            stream=self._stream,
            amplifier=self.amplifier.currentData(),
            file=self.file.text().strip(),
            user=self.user.currentData(),
            participant=self.participant.text().strip(),
            folder=self.folder.text().strip(),
            screen=str(self.screen_choice.currentData()),
        )
        for key, value in asdict(chosen).items():
            self._memory.setValue(key, value)
        names = self._recalled(self._names_key(chosen.stream)) if chosen.kind == "stream" else ""
        work = partial(connect, self._bench, chosen, self.seed, names, self.resume.isChecked())
        self.leaving.emit()
        self._bench.noticed.emit("Connecting...", "notice")
        self._bench.start("Connecting", work, self._show_connection)

    @staticmethod
    def _names_key(stream: str) -> str:
        return f"channels/{stream.encode(errors='replace').hex()}"

    def _show_connection(self, renamed: bool) -> None:
        description = self._bench.connected.source.description
        self.names.setText(", ".join(description.channel_names))
        self.names.setCursorPosition(0)
        self.resume.setChecked(False)
        self.connected.emit()
        if renamed:
            self._bench.noticed.emit(
                "The channel names are those that you gave this stream last time. Step 1 shows them.", "warning"
            )

    def _rename(self) -> None:
        from bbci_online.session.live import LiveSource

        source, text = self._bench.connected.source, self.names.text().replace(";", ",")
        names = tuple(name.strip() for name in text.split("," if "," in text else None))
        if isinstance(source, LiveSource):
            source.rename_channels(names)
            self._memory.setValue(self._names_key(source.description.name), ",".join(names))
            self._show_connection(False)
