"""Made-up data and mock amplifiers that several tests share."""

import secrets
import threading
import time

import numpy as np
import pylsl

HANDS = {"left": "T1", "right": "T2"}


def until(condition, timeout_s=60):
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return value


def noise(n_samples, n_channels, seed=0):
    return np.random.default_rng(seed).normal(0, 10, (n_samples, n_channels)).astype(np.float32)


def mixed_epochs(scales, n_channels=6, n_samples=200, seed=0, mixing_seed=0):
    """Epochs of mixed white sources, and the mixing. `scales` is (trials, sources) for the first sources."""
    sources = np.random.default_rng(seed).normal(size=(len(scales), n_channels, n_samples))
    sources[:, : np.shape(scales)[1]] *= np.asarray(scales)[:, :, None]
    mixing = np.linalg.qr(np.random.default_rng(mixing_seed).normal(size=(n_channels, n_channels)))[0]
    return mixing @ sources, mixing


def two_classes(n_trials=60, contrast=1.6, **options):
    labels = np.arange(n_trials) % 2
    return *mixed_epochs(np.where(labels[:, None] == [0, 1], contrast, 1.0), **options), labels


def alike(first, second):
    """The absolute cosine."""
    return abs(first @ second) / np.linalg.norm(first) / np.linalg.norm(second)


class Amplifier:
    """An LSL outlet that sends what it is told to, stamped on a clock of its own."""

    def __init__(
        self, labels=("C3", "C4", "Cz"), name=None, sfreq=100, kind="EEG", form="float32", source_id=None, **fields
    ):
        self.name, self.sfreq = name or f"mock-{secrets.token_hex(3)}", sfreq
        count = labels if isinstance(labels, int) else len(labels)
        info = pylsl.StreamInfo(self.name, kind, count, sfreq, form, source_id or self.name.encode().hex())
        channels = info.desc().append_child("channels")
        for label in () if isinstance(labels, int) else labels:
            node = channels.append_child("channel")
            for key, value in {"label": label, **fields}.items():
                node.append_child_value(key, value)
        self.outlet, self.clock = pylsl.StreamOutlet(info), pylsl.local_clock()

    def push(self, samples, stamps=None):
        stamps = self.clock + np.arange(len(samples)) / self.sfreq if stamps is None else stamps
        self.clock = stamps[-1] + 1 / self.sfreq
        self.outlet.push_chunk(samples, stamps.tolist())

    def close(self):
        self.outlet = None


def marker_outlet(name, form="string", source_id=None):
    return pylsl.StreamOutlet(pylsl.StreamInfo(name, "Markers", 1, 0, form, source_id or name.encode().hex()))


class Running:
    """Runs an experiment's method on a thread while the test feeds it. Leaving stops it, and raises what it raised."""

    def __init__(self, experiment, work):
        self.experiment, self.error = experiment, None
        self.thread = threading.Thread(target=self._run, args=(work,), name="bbci-test")

    def _run(self, work):
        try:
            self.run = work()
        except Exception as error:
            self.error = error

    def __enter__(self):
        before = self.experiment.display.status
        self.thread.start()
        until(lambda: self.experiment.display.status is not before or self.error)
        return self

    def __exit__(self, *exception):
        self.experiment.controls.stop.set()
        self.thread.join()
        self.experiment.close()
        if self.error:
            raise self.error
