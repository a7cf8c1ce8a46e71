"""Whether a window can open. Imports no Qt, because Qt aborts the whole process where one cannot."""

import os
import subprocess
import sys

from bbci_online.errors import BbciError

_PROBE = "from PyQt5.QtWidgets import QApplication; QApplication([])"
_LIBRARIES = (
    "libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-randr0 libxcb-render-util0 libxcb-shape0 libxcb-xinerama0 "
    "libxkbcommon-x11-0 libgl1 libglib2.0-0 libfontconfig1 libdbus-1-3"
)


def why_no_window() -> str | None:
    """The cause and its remedy in one line, or None if a window can open."""
    if sys.platform in ("win32", "darwin"):
        return None
    if not any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")):
        return "There is no display; for a window, use a desktop session or 'ssh -X'."
    probe = subprocess.run([sys.executable, "-c", _PROBE], capture_output=True, text=True, errors="replace")
    if probe.returncode == 0:
        return None
    if "could not connect to display" in probe.stderr:
        return f"The display '{os.environ.get('DISPLAY', '')}' does not answer; check the DISPLAY variable."
    return f"Qt cannot load its system libraries; on Debian or Ubuntu: sudo apt-get install {_LIBRARIES}."


def require_window(alternative: str = "") -> None:
    if problem := why_no_window():
        raise BbciError(f"{problem} {alternative}".strip())
