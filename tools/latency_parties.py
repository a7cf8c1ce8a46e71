"""The processes that the latency benchmark starts: the amplifier that times the answers, the echo and the peer."""

import json
import sys
import time
from collections.abc import Callable

import numpy as np

from bbci_online.dsp.steps import STEP_S
from bbci_online.eeg.channels import Channel
from bbci_online.eeg.stream import StreamDescription
from tools.synthetic import cap

NAME, CONTROL = "bench-eeg", "bbci-control"
SETTLING_STEPS = 75


def amplifier(seconds: float, n_channels: int, sfreq: int, name: str = NAME, control: str = CONTROL) -> None:
    """Prints each chunk's time of push and the delay of its answer, which is NaN if none came within the step."""
    import pylsl

    from bbci_online.lsl.outlets import EegOutlet

    outlet = EegOutlet(StreamDescription(name, sfreq, tuple(map(Channel, cap(n_channels)))))
    size = round(STEP_S * sfreq)
    chunks = np.random.default_rng(0).normal(0, 10, (100, size, n_channels)).astype(np.float32)
    offsets = np.arange(1 - size, 1) / sfreq
    resolver, inlet, timed = pylsl.ContinuousResolver("name", control), None, list[tuple[float, float]]()
    start, step = time.perf_counter(), 0
    while len(timed) < SETTLING_STEPS + seconds / STEP_S:
        step += 1
        time.sleep(max(0.0, start + step * STEP_S - time.perf_counter()))
        now, delay = pylsl.local_clock(), np.nan
        outlet.push(chunks[step % len(chunks)], now + offsets)
        if inlet is None:
            if found := resolver.results():
                inlet, resolver = pylsl.StreamInlet(found[0]), None
            continue
        while (stamp := inlet.pull_sample(max(0.0, now + 0.9 * STEP_S - pylsl.local_clock()))[1]) is not None:
            if stamp > now - STEP_S / 2:
                delay = pylsl.local_clock() - now
                break
        timed.append((now, delay))
    print(json.dumps(timed[SETTLING_STEPS:]), flush=True)


def echo(name: str = NAME, control: str = CONTROL) -> None:
    import pylsl

    outlet = pylsl.StreamOutlet(pylsl.StreamInfo(control, "Control", 1, 25, "double64", "echo"))
    inlet = pylsl.StreamInlet(pylsl.resolve_byprop("name", name)[0], as_numpy=True)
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


if __name__ == "__main__":
    parties: dict[str, Callable[..., None]] = {"amplifier": amplifier, "echo": echo, "peer": peer}
    parties[sys.argv[1]](*(int(word) if word.isdecimal() else word for word in sys.argv[2:]))
