"""Streams that we start for ourselves to listen to. Each gives its name, and a stack whose closing ends it."""

import secrets
import subprocess
import sys
import threading
from contextlib import ExitStack

from bbci_online.eeg.recording import Recording
from bbci_online.lsl.replay import Replay
from bbci_online.simulation.users import find_user


def _end(process: subprocess.Popen[bytes]) -> None:
    try:
        process.communicate(timeout=5)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


def start_simulator(user: str, seed: int | None) -> tuple[str, ExitStack]:
    """A simulated participant in a process of their own, which ends when its input closes: at the latest, with us."""
    find_user(user)
    name = f"simulated-{user}-{secrets.token_hex(3)}"
    command = [sys.executable, "-m", "bbci_online", "simulate", "--user", user, "--name", name, "--until-eof"]
    process = subprocess.Popen(
        command + ([] if seed is None else ["--seed", str(seed)]),
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        start_new_session=True,  # Ctrl-C must stop the run before its amplifier
    )
    sender = ExitStack()
    sender.callback(_end, process)
    return name, sender


def start_replay(recording: Recording) -> tuple[str, ExitStack]:
    name, stop = f"replay-{secrets.token_hex(3)}", threading.Event()
    player = threading.Thread(
        target=Replay(recording, name).play, args=(stop, True, True), name="bbci-replay", daemon=True
    )
    player.start()
    sender = ExitStack()
    sender.callback(player.join)
    sender.callback(stop.set)
    return name, sender
