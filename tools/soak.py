"""Records and decodes 128 channels at 1 kHz on loopback while the sender restarts and both sides stall. Linux only.

python -m tools.soak [--minutes 30]; it needs 1 GB in the temporary folder, and exits with 1 if anything was lost.
"""

import argparse
import os
import signal
import subprocess
import sys
import tempfile
import time
from itertools import cycle
from pathlib import Path

import numpy as np

from bbci_online import open_recording, train
from bbci_online.cli.options import stay_local
from bbci_online.eeg.channels import Channel
from bbci_online.eeg.markers import GAP
from bbci_online.eeg.stream import StreamDescription
from tools.synthetic import cap, planted

NAME, SFREQ, CHUNK = "soak-eeg", 1000, 40
_ACCIDENT_EVERY_S = 40
_NOISE = np.random.default_rng(0).normal(0, 10, (9973, 127)).astype(np.float32)


def samples_at(numbers: np.ndarray) -> np.ndarray:
    """The last channel counts, and the others follow from it, so that the file can be checked by itself."""
    return np.column_stack([_NOISE[numbers % len(_NOISE)], numbers]).astype(np.float32)


def send(start: float) -> None:
    from bbci_online.lsl.outlets import EegOutlet, local_clock

    outlet = EegOutlet(StreamDescription(NAME, SFREQ, (*map(Channel, cap(127)), Channel("Counter", "misc"))))
    numbers, parent = round((local_clock() - start) * SFREQ) + np.arange(CHUNK), os.getppid()
    while os.getppid() == parent:
        time.sleep(max(0.0, start + numbers[-1] / SFREQ - local_clock()))
        outlet.push(samples_at(numbers), start + numbers / SFREQ)
        numbers += CHUNK


def stall(process: subprocess.Popen[bytes], seconds: float) -> None:
    process.send_signal(signal.SIGSTOP)
    time.sleep(seconds)
    process.send_signal(signal.SIGCONT)


def torment(minutes: float, folder: Path) -> tuple[list[str], list[float]]:
    """The accidents, and the recorder's memory in MB before each."""
    from bbci_online.lsl.outlets import local_clock

    train([planted(127, SFREQ, 10)]).save(folder / "model.json")
    sending = [sys.executable, "-m", "tools.soak", "--send", str(local_clock())]
    sender = subprocess.Popen(sending)
    online = ["bbci_online", "online", str(folder / "model.json"), "--stream", NAME, "--record", str(folder)]
    recorder = subprocess.Popen([sys.executable, "-m", *online], stderr=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
    accidents, memory, end = [], [], time.monotonic() + 60 * minutes + 10
    try:
        for accident in cycle(("restart", "sender stall", "recorder stall")):
            time.sleep(max(0.0, min(_ACCIDENT_EVERY_S, end - time.monotonic())))
            memory.append(
                int(Path(f"/proc/{recorder.pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 1e6
            )
            if time.monotonic() > end - 20:
                break
            accidents.append(accident)
            if accident == "restart":
                sender.kill()
                sender.wait()
                sender = subprocess.Popen(sending)
            else:
                stall(*((sender, 3) if accident == "sender stall" else (recorder, 5)))
        time.sleep(max(0.0, end - time.monotonic()))
    finally:
        for process in (recorder, sender):
            process.terminate()
            process.wait()
    return accidents, memory


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=30)
    parser.add_argument("--send", type=float, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    stay_local()
    if arguments.send:
        send(arguments.send)
        return
    with tempfile.TemporaryDirectory() as folder:
        accidents, memory = torment(min(arguments.minutes, 240), Path(folder))
        recording, counters, wrong = open_recording(folder), [], 0
        for piece in recording.pieces():
            counters.append(piece[:, -1].round().astype(int))
            wrong += int(np.sum(np.abs(piece - samples_at(counters[-1])).max(axis=1) > 1e-4))
    jumps = (1 + np.flatnonzero(np.diff(np.concatenate(counters)) != 1)).tolist()
    marked = [marker.sample for marker in recording.markers if marker.label == GAP]
    print(
        f"{len(recording.samples)} samples, {wrong} of them wrong; "
        + ", ".join(f"{accidents.count(name)} x {name}" for name in sorted(set(accidents)))
    )
    print(
        f"{len(jumps)} breaks in the counter, {len(set(jumps) & set(marked))} of them marked; "
        f"{len(set(marked) - set(jumps))} false marks"
    )
    print(f"memory: {memory[0]:.0f} MB at first, {memory[len(memory) // 2]:.0f} halfway, {memory[-1]:.0f} at the end")
    sys.exit(bool(wrong) or jumps != marked or len(jumps) != accidents.count("restart"))


if __name__ == "__main__":
    main()
