"""Checks of the installation and the machine. Each gives a finding in words, or raises with cause and remedy."""

import secrets
import shutil
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import numpy as np

from bbci_online.dsp.steps import STEP_S
from bbci_online.eeg.channels import Channel
from bbci_online.eeg.stream import StreamDescription
from bbci_online.errors import BbciError
from bbci_online.lsl.network import is_local

# 128 channels at 1 kHz.
_BYTES_PER_HOUR = 128 * 1000 * 4 * 3600
_TIMED_STEPS = 50


def _liblsl() -> str:
    try:
        from bbci_online.lsl.discovery import library_version
    except (ImportError, OSError, RuntimeError) as error:
        raise BbciError(f"liblsl does not load ({error}). Reinstall it: pip install --force-reinstall pylsl") from None
    return f"version {library_version()}"


def _discovery() -> str:
    from bbci_online.lsl.discovery import find_stream
    from bbci_online.lsl.outlets import EegOutlet

    name = f"bbci-doctor-{secrets.token_hex(3)}"
    with closing(EegOutlet(StreamDescription(name, 100, (Channel("test"),)))):
        others = len(find_stream(name, 4)[1]) - 1
    return (
        f"a test stream was found, and {others} more; looking on {'this machine only' if is_local() else 'the network'}"
    )


def _disk(folder: Path) -> str:
    existing = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.is_dir())
    tempfile.TemporaryFile(dir=existing).close()
    free = shutil.disk_usage(existing).free
    if free < _BYTES_PER_HOUR:
        raise BbciError(
            f"Only {free / 2**30:.1f} GiB are free at '{existing}'. Free some space, or choose another folder."
        )
    return f"{free / 2**30:.0f} GiB free at '{existing}': {free / _BYTES_PER_HOUR:.0f} hours of 128 channels at 1 kHz"


def _timing() -> str:
    start, delays = time.perf_counter(), []
    for step in range(1, _TIMED_STEPS + 1):
        time.sleep(max(0.0, start + step * STEP_S - time.perf_counter()))
        delays.append(time.perf_counter() - start - step * STEP_S)
    finding = f"waking up is {1000 * np.median(delays):.1f} ms late, at worst {1000 * max(delays):.1f} ms"
    if max(delays) > STEP_S:
        raise BbciError(f"{finding}, which is more than a step. Close other programs, and turn off power saving.")
    return finding


def checks(folder: Path) -> dict[str, Callable[[], str]]:
    return {"liblsl": _liblsl, "discovery": _discovery, "disk": lambda: _disk(folder), "timing": _timing}
