import io

import pytest

from tools import launch


@pytest.mark.parametrize(
    ("answer", "is_terminal", "installs"), [("\n", True, True), ("n\n", True, False), ("", False, False)]
)
def test_missing_qt_libraries_are_offered(monkeypatch, capsys, answer, is_terminal, installs):
    calls, keyboard = [], io.StringIO(answer)
    keyboard.isatty = lambda: is_terminal
    monkeypatch.setattr(launch, "QT_LIBRARIES", {"libabsent.so.1": "libabsent1"})
    monkeypatch.setattr("os.geteuid", lambda: 1000, raising=False)
    monkeypatch.setattr("sys.stdin", keyboard)
    monkeypatch.setattr("shutil.which", lambda name: name)
    monkeypatch.setattr("subprocess.call", lambda command, **_: calls.append(command))
    launch.offer_qt_libraries()
    assert "apt-get install --yes libabsent1" in capsys.readouterr().err
    assert any("libabsent1" in command for command in calls) == installs
