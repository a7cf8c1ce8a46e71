import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from bbci_online import read_recording
from bbci_online.files.builtin import LOCAL_LSL_CONFIG, ROOT
from bbci_online.lsl.network import keep_local
from tests.support import until
from tools.synthetic import planted, written


@pytest.fixture
def recording(tmp_path):
    return written(planted(7), tmp_path / "input")


def test_help_loads_nothing_heavy():
    script = "import sys, bbci_online.cli.main; print(*{'numpy', 'PyQt5', 'pylsl', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""


def test_info_train_and_decode(bbci, recording):
    facts = bbci("info", recording, "--json").json
    assert (facts["sfreq"], facts["n_samples"], facts["markers"]) == (100, 22_250, {"left": 20, "right": 20})
    assert facts["channels"][2] == {"name": "Cz", "type": "eeg", "std_uv": pytest.approx(4, abs=0.2)}
    trained = bbci(
        "train",
        recording,
        "--out",
        "m.json",
        "--method",
        "cssp",
        "--classifier",
        "sfd",
        "--band",
        9,
        14,
        "--report",
        "r.html",
        "--json",
    ).json
    assert (trained["band_hz"], trained["accuracy"] > trained["chance_limit"]) == ([9, 14], True)
    assert Path("r.html").read_text("utf-8").count("data:image/png") == 4
    bbci("decode", "m.json", recording, "--out", "out.csv")
    assert Path("out.csv").read_text().startswith("time,control\n")
    np.testing.assert_allclose(np.diff(np.loadtxt("out.csv", delimiter=",", skiprows=1)[:, 0]), 0.04)
    assert "already exists" in bbci("decode", "m.json", recording, "--out", "out.csv", status=2).err


@pytest.mark.parametrize(
    ("command", "listed"),
    [
        ("info nothing.edf", "holds: input"),
        ("train {} --out m.json --classes a=left,b=rihgt", "Did you mean 'right'"),
        ("train {} {} --out m.json", "same recording"),
        ("train {} --out m.json --set windw_ms=500", "Did you mean 'window_ms'"),
        ("decode {} {} --out x.csv", "not a model"),
        ("run baskett --simulate good --fast", "Available: basket"),
        ("run basket --simulate great --fast", "Available: good"),
        ("run basket --simulate good --fast --text hi", "has a setting 'text'"),
        ("run basket --simulate good --fast --set task=foo", "cannot be overridden"),
        ("run basket --simulate {} --fast", "give --model"),
        ("run basket --stream x --headless", "--model"),
        ("report input/nothing", "holds no experiment"),
    ],
)
def test_a_mistake_gets_one_plain_message(bbci, recording, command, listed):
    result = bbci(*command.replace("{}", str(recording)).split(), status=2)
    assert listed in result.err.splitlines()[-1]
    assert result.out == ""


def test_the_demo_runs_headless_without_a_display_and_says_so(spawn):
    bare = {
        key: value for key, value in os.environ.items() if key not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }
    out, err = spawn("demo", "--json", *["--headless"] * (sys.platform != "linux"), env=bare).communicate()
    assert "headless" in err or sys.platform != "linux"
    result = json.loads(out)
    assert [run["task"] for run in result["runs"]] == ["calibration", "cursor-rate"]
    assert result["runs"][1]["accuracy"] >= 0.75


def test_the_standard_protocol_its_report_and_resuming(bbci):
    options = ("--simulate", "good", "--fast", "--seed", 1, "--trials", 8, "--set", "trials_per_class=12", "--json")
    result = bbci("run", "standard", *options).json
    assert [run["task"] for run in result["runs"]] == ["calibration", "cursor-position", "cursor-rate", "basket"]
    report = Path(result["report"])
    text = report.read_text("utf-8")
    for part in (
        "Peak bits/min",
        "Muscles and eyes",
        "do not explain it",
        "Median lag",
        "simulated",
        "path, by target",
    ):
        assert part in text
    assert "http" not in re.sub(r"base64,[^\"]*", "", text)
    report.unlink()
    bbci("report", "bbci-data")
    assert report.read_text("utf-8") == text
    next(report.parent.glob("*basket*result.json")).unlink()
    assert [run["task"] for run in bbci("run", "standard", "--resume", *options).json["runs"]] == ["basket"]


def test_a_speller_reports_its_text(bbci):
    Path("words.txt").write_text("Oluwaseun\n", encoding="utf-16")
    options = ("run", "bayes-speller", "--simulate", "accuracy=1", "--fast", "--text", "Hi Oluwaseun", "--json")
    plain, helped = bbci(*options).json["runs"][0], bbci(*options, "--words", "words.txt").json["runs"][0]
    assert plain["text"] == helped["text"] == "Hi Oluwaseun"
    assert helped["decisions"] < 0.7 * plain["decisions"]


def test_simulate_streams_record_and_doctor(bbci, spawn):
    spawn("simulate", "--name", "sim")
    until(lambda: "sim" in [stream["name"] for stream in bbci("streams", "--json").json["streams"]])
    header = bbci("record", "--stream", "sim", "--out", "data", "--duration", 1).out.strip()
    assert read_recording(header).samples.shape == (250, 35)
    checks = json.loads(spawn("doctor", "--json").communicate()[0])["checks"]
    assert [check["name"] for check in checks] == ["Qt", "liblsl", "discovery", "disk", "timing"]
    assert all(check["ok"] for check in checks[1:4])


def test_s007_steers_the_cursor_through_real_lsl(bbci, spawn, physionet):
    *training, third = physionet("S007", 4, 8, 12)
    bbci("train", *training, "--classes", "left=T1,right=T2", "--out", "m.json")
    spawn("replay", third, "--name", "s007", "--speed", 10, "--wait")
    (run,) = bbci("run", "cursor-rate", "--stream", "s007", "--model", "m.json", "--headless", "--json").json["runs"]
    assert run["trials"] == 15
    assert run["hits"] >= 13
    np.testing.assert_allclose(read_recording(run["recording"]).samples, read_recording(third).samples, atol=1e-4)


def test_local_overrides_a_config_that_looks_further(tmp_path, monkeypatch):
    (tmp_path / "wide.cfg").write_text("[multicast]\nResolveScope = site\n")
    monkeypatch.setenv("LSLAPICFG", str(tmp_path / "wide.cfg"))
    keep_local(LOCAL_LSL_CONFIG)
    assert os.environ["LSLAPICFG"] == str(LOCAL_LSL_CONFIG)


def capped(gigabytes):
    resource = pytest.importorskip("resource")
    limit = int(gigabytes * 2**30)
    return {
        "preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_DATA, (limit, limit)),
        "env": os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    }


def test_limits_refuse_within_a_memory_cap(spawn, recording, tmp_path):
    (tmp_path / "bomb.yaml").write_text(
        "a0: &a0 [x, x, x, x, x, x, x, x, x]\n"
        + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12))
    )
    with (tmp_path / "huge.json").open("wb") as huge:
        huge.truncate(2**32)
    (tmp_path / "line.csv").write_text("1," * 10**6)
    commands = {
        "run bomb.yaml --simulate good --fast": "expands to over",
        f"decode huge.json {recording} --out x": "limit",
        "info line.csv": "characters",
    }
    for command, cause in commands.items():
        process = spawn(*command.split(), **capped(1))
        assert cause in process.communicate()[1]
        assert process.returncode == 2


def test_a_file_larger_than_the_memory_is_read_in_pieces(spawn, tmp_path):
    header = written(planted(128, 1000, 1), tmp_path)
    os.truncate(header.with_suffix(".eeg"), 128 * 4 * 800_000)
    assert json.loads(spawn("info", header, "--json", **capped(0.7)).communicate()[0])["n_samples"] == 800_000


def test_every_command_in_the_docs_parses():
    import typer

    from bbci_online.cli.main import app

    group = typer.main.get_command(app)
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    commands = [
        shlex.split(line, comments=True)
        for page in pages
        for line in re.findall(r"(?m)^bbci (\w.*)$", page.read_text("utf-8"))
    ]
    assert len(commands) > 10
    for name, *arguments in commands:
        assert group.commands[name].make_context(name, arguments).params


def test_own_classes_of_any_name_need_no_option(bbci):
    bbci(
        "run",
        "calibration",
        "--simulate",
        "good",
        "--fast",
        "--seed",
        0,
        "--set",
        "classes=[left,right,tongue]",
        "--set",
        "trials_per_class=7",
    )
    assert bbci("train", "bbci-data", "--method", "ovr", "--out", "m.json", "--json").json["classes"] == [
        "left",
        "right",
        "tongue",
    ]


def test_resuming_keeps_a_coadapted_model_and_overwrites_nothing(bbci):
    options = ("--simulate", "good", "--fast", "--seed", 0, "--trials", 3, "--json")
    first = Path(bbci("run", "cursor-timed", "--set", "learning=patches", *options).json["runs"][0]["recording"])
    assert bbci("run", "basket", "--resume", *options).json["training"] is None
    first.unlink()
    assert "run-03" in bbci("run", "basket", "--resume", *options).json["runs"][0]["recording"]


def test_free_spelling_at_chance_is_reported_as_chance(bbci):
    (run,) = bbci("run", "bayes-speller", "--simulate", "accuracy=0.5", "--fast", "--seed", 1, "--json").json["runs"]
    assert run["accuracy"] < 0.58
    assert run["letters_per_min"] < 0.5
