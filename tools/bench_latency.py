"""From a chunk's push to its control value and its frame, over LSL on loopback: xvfb-run python -m tools.bench_latency

An amplifier in one process pushes 40 ms chunks and times each answer. The peer needs the extra `bench`.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from bbci_online.cli.options import stay_local
from bbci_online.gui.display import why_no_window
from tools.latency_parties import NAME, SETTLING_STEPS
from tools.synthetic import planted

_PARTIES = "tools.latency_parties"
_USUAL, _LARGE = (128, 1000), (256, 5000)
_TURN_S = 10


def start(*arguments: object) -> subprocess.Popen[bytes]:
    command = [sys.executable, "-m", *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)


def answers(
    command: Sequence[object], seconds: int, size: tuple[int, int] = _USUAL, names: Sequence[str] = ()
) -> np.ndarray:
    """The delay of each of the command's answers."""
    with start(_PARTIES, "amplifier", seconds, *size, *names) as sender, start(*command, *names) as subject:
        try:
            return np.array(json.loads(sender.communicate(timeout=seconds + 90)[0]))[:, 1]
        finally:
            subject.terminate()
            sender.kill()


def show(title: str, delays: np.ndarray) -> None:
    """A missed step counts as endless."""
    median, p99, worst = 1000 * np.percentile(
        np.where(np.isnan(delays), np.inf, delays), [50, 99, 100], method="higher"
    )
    missed = f"{np.isnan(delays).sum()} of {len(delays)} steps missed"
    print(f"{title}: median {median:.2f} ms, p99 {p99:.2f}, worst {worst:.1f}; {missed}", flush=True)


def headless(seconds: int, folder: Path) -> None:
    """The contenders take turns, so that a busy minute of the machine hits all alike."""
    from bbci_online import train

    def ours(size: tuple[int, int]) -> tuple[object, ...]:
        model = folder / f"{size[0]}.json"
        train([planted(*size, 6)], method="csp", filters_per_class=3).save(model)
        return "bbci_online", "online", model, "--stream", NAME, "--record", folder

    contenders = {
        "bare pylsl echo": (_PARTIES, "echo"),
        "mne-lsl, MNE CSP and LDA": (_PARTIES, "peer"),
        "bbci online, recording": ours(_USUAL),
    }
    turns = [[answers(each, _TURN_S) for each in contenders.values()] for _ in range(math.ceil(seconds / _TURN_S))]
    for title, delays in zip(contenders, zip(*turns, strict=True), strict=True):
        show(title, np.concatenate(delays))
    show("bbci online, recording, 256 channels at 5 kHz", answers(ours(_LARGE), seconds // 2, _LARGE))


def with_console(seconds: int, folder: Path) -> None:
    """The scope and the participant's window draw all the time; in the second half, trainings run too.

    An echo on streams of its own runs beside it, and shows what delays the machine itself causes in those minutes.
    """
    from PyQt5.QtCore import QSettings, QTimer

    from bbci_online import train
    from bbci_online.gui.application import application
    from bbci_online.gui.console.steps import CHECK
    from bbci_online.gui.console.window import Console
    from bbci_online.gui.timers import every
    from bbci_online.lsl.outlets import local_clock
    from bbci_online.session.controls import Status
    from bbci_online.session.paradigms import load_task
    from tools.screenshots import wait

    recording, frames, done = planted(*_USUAL, 25), dict[int, float](), threading.Event()
    model, qt = train([recording], method="auto"), application()

    def keep_training() -> None:
        done.wait(max(0.0, halfway - local_clock()))
        while not done.is_set():
            train([recording], method="auto")

    def note_frame(status: Status) -> None:
        frames.setdefault(status.step, local_clock() - status.stamp)

    with ThreadPoolExecutor() as threads, start(_PARTIES, "amplifier", seconds, *_USUAL) as sender:
        timed = threads.submit(lambda: json.loads(sender.communicate()[0]))
        console = Console(QSettings(str(folder / "memory.ini"), QSettings.Format.IniFormat))
        console.connect_page.folder.setText(str(folder))
        console.show()
        wait(console.connect_page.streams.currentItem)
        console.connect_page.connect_button.click()
        wait(lambda: console.pages)
        assert console.pages
        console.bench.connected.use_model(model)
        console.pages.participant.painted.connect(note_frame)
        console.bench.run([load_task("cursor-timed", trials=1000, hold_s=0, speed=0.05, result_s=0.04)])
        QTimer.singleShot(1000, lambda: console.go_to(CHECK))
        halfway = local_clock() + 4 + seconds / 2
        training = threads.submit(keep_training)
        echoed = threads.submit(answers, (_PARTIES, "echo"), seconds, _USUAL, ("echo-eeg", "echo-control"))
        every(200, lambda: timed.done() and console.close(), console)
        qt.exec()
        done.set()
        training.result()
    pushed, delays = np.transpose(timed.result())
    show("auto with console, scope and feedback", delays[pushed < halfway])
    show("the same while training", delays[pushed >= halfway])
    show("both halves", delays)
    show("bare pylsl echo, at the same time", echoed.result())
    median, p99 = 1000 * np.percentile([delay for step, delay in frames.items() if step > SETTLING_STEPS], [50, 99])
    print(f"push to frame painted: median {median:.1f} ms, p99 {p99:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=["headless", "console"])
    parser.add_argument("--seconds", type=int)
    arguments = parser.parse_args()
    if arguments.part != "console" and not find_spec("mne_lsl"):
        parser.error("the peer needs mne-lsl. Install it with: pip install -e '.[bench]'")
    if arguments.part != "headless" and (problem := why_no_window()):
        parser.error(problem)
    stay_local()
    with tempfile.TemporaryDirectory() as folder:
        if arguments.part != "console":
            headless(arguments.seconds or 60, Path(folder))
        if arguments.part != "headless":
            with_console(arguments.seconds or 600, Path(folder))


if __name__ == "__main__":
    main()
