import atexit
import json
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

from bbci_online.files.builtin import LOCAL_LSL_CONFIG
from bbci_online.gui.display import why_no_window

# Before liblsl starts: loopback only, and a session of our own, so that test runs side by side do not meet.
_scratch = Path(tempfile.mkdtemp(prefix="bbci-tests-"))
atexit.register(shutil.rmtree, _scratch, ignore_errors=True)
_config = LOCAL_LSL_CONFIG.read_bytes().replace(b"[lab]\n", f"[lab]\nSessionID = {secrets.token_hex(6)}\n".encode())
(_scratch / "lsl.cfg").write_bytes(_config)
os.environ["LSLAPICFG"] = str(_scratch / "lsl.cfg")
os.environ["XDG_CONFIG_HOME"] = str(_scratch)
if why_no_window():
    os.environ["QT_QPA_PLATFORM"] = "offscreen"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def no_thread_is_left():
    yield
    assert not [thread.name for thread in threading.enumerate() if thread.name.startswith("bbci")]


@pytest.fixture(scope="session")
def data():
    if not os.environ.get("BBCI_TEST_DATA"):
        pytest.skip("BBCI_TEST_DATA does not name a folder of real recordings")
    return Path(os.environ["BBCI_TEST_DATA"])


@pytest.fixture(scope="session")
def physionet(data):
    return lambda subject, *runs: [data / "physionet" / subject / f"{subject}R{run:02}.edf" for run in runs]


@pytest.fixture(scope="session")
def good_model():
    """Of the simulated participant 'good', left against right."""
    from tools.simulated import calibrated

    with calibrated("good", 0, classes=["left", "right"]) as experiment:
        return experiment.model


@pytest.fixture
def bbci(capsys, tmp_path, monkeypatch):
    """Runs a command in this process, in an empty folder."""
    from bbci_online.cli.main import main

    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        capsys.readouterr()
        with pytest.raises(SystemExit) as end:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        assert end.value.code == status, err
        return SimpleNamespace(out=out, err=err, json=json.loads(out) if "--json" in arguments and out else None)

    return run


@pytest.fixture
def spawn(tmp_path):
    """Starts a command in a process of its own, which does not outlive the test."""
    processes = []

    def start(*arguments, **options):
        command = [sys.executable, "-m", "bbci_online", *map(str, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        processes.append(subprocess.Popen(command, cwd=tmp_path, **pipes, **options))
        return processes[-1]

    yield start
    for process in processes:
        with process:
            process.kill()
