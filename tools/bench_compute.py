"""The cost of a step, of training and of starting up, beside the peers: python -m tools.bench_compute"""

import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections import deque
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import mne
import numpy as np
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from threadpoolctl import threadpool_limits

from bbci_online import Decoder, Recording, open_recording, train
from bbci_online.calibration.methods.registry import METHODS
from bbci_online.classifiers.lda import ShrinkageLDA
from bbci_online.decoding.offline import decode_pieces
from bbci_online.gui.display import why_no_window
from bbci_online.spatial.base import as_covariances
from bbci_online.spatial.csp import CSP
from tools.peers import PeerStep, mne_csp
from tools.synthetic import planted, written

Step = Callable[[np.ndarray], object]
_OPEN_CONSOLE = """
import os
from PyQt5.QtCore import QTimer
from bbci_online.cli.main import main
from bbci_online.gui.application import application
application()
QTimer.singleShot(20, lambda: os._exit(0))
main([])
"""


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def step_us(contenders: Iterable[Step], recording: Recording) -> np.ndarray:
    """Each one's time for each step. They take short turns, so that a busy moment of the machine hits all alike."""
    turns = recording.samples[: round(40 * recording.sfreq)].reshape(10, 100, -1, len(recording.channels))
    times = [
        [[seconds(partial(step, chunk)) for chunk in turn] for step in contenders] for _ in range(8) for turn in turns
    ]
    return 1e6 * np.hstack(times)


def steps() -> None:
    recording, large = planted(128, 1000, 10), planted(256, 5000, 6)
    csp, auto = (train([recording], method=method, filters_per_class=3) for method in ("csp", "auto"))
    models = {"csp": csp, "auto": auto} | {
        f"csp, window {ms} ms": csp.model_copy(update={"window_ms": ms}) for ms in (250, 1000)
    }
    contenders: dict[str, Step] = {"peer": PeerStep(128, 1000)}
    contenders |= {name: Decoder(model, recording.channel_names).process for name, model in models.items()}
    with threadpool_limits(1):
        times = step_us(contenders.values(), recording)
        for name, taken in zip(contenders, times, strict=True):
            median, ratio = np.median(taken), np.median(times[0]) / np.median(taken)
            print(
                f"step, {name}: median {median:.0f} us, mean {taken.mean():.0f}; the peer takes {ratio:.0f} times that"
            )
        decoder = Decoder(train([large], method="csp", channels=large.channel_names), large.channel_names)
        print(f"step, csp, 256 channels at 5 kHz: median {np.median(step_us([decoder.process], large)):.0f} us")


def cross_validation() -> None:
    rng, labels = np.random.default_rng(0), np.arange(280) % 2
    epochs = rng.normal(size=(280, 118, 275))
    theirs, ours = mne_csp(), make_pipeline(CSP(3), ShrinkageLDA())
    peer = seconds(lambda: cross_val_score(theirs, epochs, labels, cv=10))
    own = seconds(lambda: cross_val_score(ours, as_covariances(epochs), labels, cv=10))
    print(f"10-fold CSP + LDA, 118 channels, 280 trials: {own:.2f} s; MNE {peer:.1f} s; {peer / own:.0f} times")


def command_s(*arguments: object) -> float:
    return seconds(lambda: subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True))


def calibration() -> None:
    for sfreq in (100, 1000):
        with tempfile.TemporaryDirectory() as folder:
            path = written(planted(118, sfreq, 94, {"left": 1, "right": 0, "foot": 2}), Path(folder))
            for method in ("auto", "csp"):
                # A process of its own, whose peak memory is then that of its only child.
                options = ["--method", method, "--out", f"{folder}/{method}.json"]
                train_it = [sys.executable, "-m", "bbci_online", "train", str(path), *options]
                script = (
                    f"import resource, subprocess; subprocess.run({train_it}, check=True, capture_output=True); "
                    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
                )
                start, peak_kb = time.perf_counter(), int(subprocess.check_output([sys.executable, "-c", script]))
                print(
                    f"bbci train, {method}, 118 channels, 282 trials, 3 classes, {sfreq} Hz: "
                    f"{time.perf_counter() - start:.1f} s, {peak_kb / 1e6:.2f} GB"
                )


def methods() -> None:
    halves = [planted(62, 100, 38, depth=0.3, seed=seed) for seed in (1, 2)]
    extras: dict[str, dict] = {"icsp": {"disturbance": [planted(62, seed=3)]}, "divcsp": {"toward": "stationarity"}}
    for name in (name for name, method in METHODS.items() if method.learn):
        taken = seconds(partial(train, halves, method=name, channels=halves[0].channel_names, **extras.get(name, {})))
        print(f"train, {name}, 62 channels, 152 trials: {taken:.1f} s")
    runs = [planted(64, 160, 8, seed=seed) for seed in (1, 2)]
    print(f"train, auto, 64 channels, 32 trials: {seconds(partial(train, runs)):.1f} s")


def growth() -> None:
    recording = planted(128, 1000, 10)
    model = train([recording], method="csp")
    for repeats in (1, 10):
        with tempfile.TemporaryDirectory() as folder:
            stored = open_recording(written(recording, Path(folder), repeats))
            taken = seconds(partial(deque, decode_pieces(model, stored), 0))
            tracemalloc.start()
            deque(decode_pieces(model, stored), 0)
            print(f"decode {stored.duration_s:.0f} s: {taken:.2f} s, {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
            tracemalloc.stop()


def start_up() -> None:
    print(f"bbci --help: {np.median([command_s('-m', 'bbci_online', '--help') for _ in range(7)]):.2f} s")
    if problem := why_no_window():
        sys.exit(f"The console was not timed. {problem}")
    print(f"console shown: {np.median([command_s('-c', _OPEN_CONSOLE) for _ in range(5)]):.2f} s")


PARTS = (steps, cross_validation, calibration, methods, growth, start_up)

if __name__ == "__main__":
    mne.set_log_level("error")
    for part in PARTS:
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
