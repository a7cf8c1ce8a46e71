"""Makes an environment in .venv, and runs bbci or the tests in it. Needs nothing but Python.

python tools/launch.py demo      any bbci command; with none, the console
python tools/launch.py test      the tests; further arguments go to pytest
"""

import ctypes
import hashlib
import os
import shutil
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# What Qt needs on Linux, with the Debian and Ubuntu package of each.
QT_LIBRARIES = {
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xinerama.so.0": "libxcb-xinerama0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
}
OLDEST_PYTHON = (3, 11)


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def prepare(for_tests: bool) -> None:
    """Installs only if pyproject.toml or the checkout's place has changed."""
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamp = ENVIRONMENT / "installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() in (state + "[dev]", state + "[dev]" * for_tests):
        return
    say("Setting up .venv. This takes a few minutes, once.")
    try:
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    except (subprocess.CalledProcessError, SystemExit):
        sys.exit("Python cannot make an environment. On Debian or Ubuntu: sudo apt-get install python3-venv")
    install = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable"]
    if subprocess.call([*install, "." + "[dev]" * for_tests], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; pip's message is above. Check the network, and try again.")
    stamp.write_text(state + "[dev]" * for_tests)


def missing_packages() -> list[str]:
    missing = []
    for library, package in QT_LIBRARIES.items():
        try:
            ctypes.CDLL(library)
        except OSError:
            missing.append(package)
    return missing


def offer_qt_libraries() -> None:
    if not (missing := missing_packages()):
        return
    as_root = [] if os.geteuid() == 0 else ["sudo"]
    install = [*as_root, "apt-get", "install", "--yes", *missing]
    say(f"Windows cannot open without some system libraries. On Debian or Ubuntu: {' '.join(install)}")
    if shutil.which("apt-get") and sys.stdin.isatty():
        say("Install them now? [Y/n]")
        if (answer := sys.stdin.readline()) and answer.strip().lower() in ("", "y", "yes"):
            subprocess.call([*as_root, "apt-get", "update"], stdout=sys.stderr)
            subprocess.call(install, stdout=sys.stderr)


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("bbci-online needs Python 3.11 or later. Install it, and run this with it.")
    testing = arguments[:1] == ["test"]
    prepare(testing)
    wants_window = (arguments or ["demo"])[0] in ("demo", "run", "--local") and not {"--headless", "--fast"} & set(
        arguments
    )
    if sys.platform == "linux" and wants_window and (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        offer_qt_libraries()
    command = [str(PYTHON), "-m", *(["pytest", *arguments[1:]] if testing else ["bbci_online", *arguments])]
    if testing:
        os.chdir(ROOT)
    if os.name != "nt":
        os.execv(PYTHON, command)
    # Ctrl-C reaches the child too, which must be left to finish its files.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
