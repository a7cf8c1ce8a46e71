"""From a chunk's push to its control value and its frame, over LSL on loopback: xvfb-run python -m tools.bench_latency

An amplifier in one process pushes 40 ms chunks and times each answer. The peer needs the extra `bench`.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np

from bbci_online.cli.options import stay_local
from bbci_online.dsp.steps import STEP_S
from bbci_online.eeg.channels import Channel
from bbci_online.eeg.stream import StreamDescription
from tools.synthetic import cap, planted

NAME, CONTROL = "bench-eeg", "bbci-control"
_SETTLING_STEPS = 75


def amplifier(seconds: float, n_channels: int, sfreq: int) -> None:
    import pylsl

    from bbci_online.lsl.outlets import EegOutlet

    outlet = EegOutlet(StreamDescription(NAME, sfreq, tuple(map(Channel, cap(n_channels)))))
    size = round(STEP_S * sfreq)
    chunks, offsets = (
        np.random.default_rng(0).normal(0, 10, (100, size, n_channels)).astype(np.float32),
        np.arange(1 - size, 1) / sfreq,
    )
    resolver, inlet, pushed, delays = pylsl.ContinuousResolver("name", CONTROL), None, list[float](), []
    start, step = time.perf_counter(), 0
    while len(pushed) < _SETTLING_STEPS + seconds / STEP_S:
        step += 1
        due = start + step * STEP_S
        time.sleep(max(0.0, due - time.perf_counter()))
        now = pylsl.local_clock()
        outlet.push(chunks[step % len(chunks)], now + offsets)
        if inlet is None:
            inlet = pylsl.StreamInlet(found[0]) if (found := resolver.results()) else None
            continue
        pushed.append(now)
        while (stamp := inlet.pull_sample(max(0.0, due + 0.9 * STEP_S - time.perf_counter()))[1]) is not None:
            if stamp > now - STEP_S / 2:
                delays += [pylsl.local_clock() - now] * (len(pushed) > _SETTLING_STEPS)
                break
    median, p99, worst = 1000 * np.percentile(delays, [50, 99, 100])
    print(
        json.dumps(
            f"median {median:.2f} ms, p99 {p99:.2f}, worst {worst:.1f}; "
            f"{len(pushed) - _SETTLING_STEPS - len(delays)} of {len(pushed) - _SETTLING_STEPS} steps missed"
        ),
        flush=True,
    )


def echo() -> None:
    import pylsl

    outlet = pylsl.StreamOutlet(pylsl.StreamInfo(CONTROL, "Control", 1, 25, "double64", "echo"))
    inlet = pylsl.StreamInlet(pylsl.resolve_byprop("name", NAME)[0], as_numpy=True)
    while True:
        values, stamps = inlet.pull_chunk(1.0, max_samples=40, min_samples=40)
        if len(stamps):
            outlet.push_sample([values[-1, 0]], stamps[-1])


def peer() -> None:
    from mne_lsl.lsl import StreamInfo, StreamOutlet
    from mne_lsl.stream import StreamLSL

    from tools.peers import WINDOW_S, fitted_on_noise

    pipeline, outlet = (
        fitted_on_noise(128, 1000),
        StreamOutlet(StreamInfo(CONTROL, "Control", 1, 25, "float64", "peer")),
    )
    stream = StreamLSL(2, name=NAME).connect(acquisition_delay=0.001, timeout=30).filter(8, 30)
    while True:
        if stream.n_new_samples < 40:
            time.sleep(0.0002)
            continue
        window, stamps = stream.get_data(WINDOW_S)
        outlet.push_sample(pipeline.decision_function(window[None].astype(float)), stamps[-1])


def start(*arguments: object) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-m", *map(str, arguments)], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    )


def start_amplifier(seconds: float, n_channels: int = 128, sfreq: int = 1000) -> subprocess.Popen[bytes]:
    return start("tools.bench_latency", "amplifier", "--seconds", seconds, "--channels", n_channels, "--sfreq", sfreq)


def headless(seconds: float, folder: Path) -> None:
    from bbci_online import train

    def ours(n_channels: int, sfreq: int) -> tuple[object, ...]:
        train([planted(n_channels, sfreq, 6)], method="csp", filters_per_class=3).save(
            model := folder / f"{n_channels}.json"
        )
        return "bbci_online", "online", model, "--stream", NAME, "--record", folder

    for title, command, size in (
        ("bare pylsl echo", ("tools.bench_latency", "echo"), (128, 1000)),
        ("mne-lsl, MNE CSP and LDA", ("tools.bench_latency", "peer"), (128, 1000)),
        ("bbci online, recording", ours(128, 1000), (128, 1000)),
        ("bbci online, recording, 256 channels at 5 kHz", ours(256, 5000), (256, 5000)),
    ):
        with start_amplifier(seconds, *size) as sender, start(*command) as subject:
            try:
                print(f"{title}: {json.loads(sender.communicate(timeout=seconds + 90)[0])}")
            finally:
                subject.terminate()
                sender.kill()


def with_console(seconds: float, folder: Path) -> None:
    """The scope and the participant's window draw all the time; in the second half, a training runs too."""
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

    recording, frames, done = planted(128, 1000, 25), dict[int, float](), threading.Event()
    model, qt = train([recording], method="auto"), application()

    def keep_training() -> None:
        done.wait(seconds / 2)
        while not done.is_set():
            train([recording], method="auto")

    def note_frame(status: Status) -> None:
        frames.setdefault(status.step, local_clock() - status.stamp)

    with start_amplifier(seconds) as sender:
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
        trainer = threading.Thread(target=keep_training)
        trainer.start()
        every(200, lambda: sender.poll() is None or console.close(), console)
        qt.exec()
        done.set()
        trainer.join()
        console.close()
        print(f"console, scope, feedback and training, auto: {json.loads(sender.communicate()[0])}")
    median, p99 = 1000 * np.percentile([delay for step, delay in frames.items() if step > _SETTLING_STEPS], [50, 99])
    print(f"push to frame painted: median {median:.1f} ms, p99 {p99:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=["headless", "console", "amplifier", "echo", "peer"])
    parser.add_argument("--seconds", type=float)
    parser.add_argument("--channels", type=int, default=128)
    parser.add_argument("--sfreq", type=int, default=1000)
    arguments = parser.parse_args()
    stay_local()
    if arguments.part == "amplifier":
        amplifier(arguments.seconds, arguments.channels, arguments.sfreq)
    elif arguments.part in ("echo", "peer"):
        (echo if arguments.part == "echo" else peer)()
    with tempfile.TemporaryDirectory() as folder:
        if arguments.part in (None, "headless"):
            headless(arguments.seconds or 30, Path(folder))
        if arguments.part in (None, "console"):
            with_console(arguments.seconds or 600, Path(folder))


if __name__ == "__main__":
    main()
