import csv
from pathlib import Path

import pytest

from bbci_online.calibration.settings import TrainingSettings
from bbci_online.evaluation import replay, running
from bbci_online.evaluation.cohort import load_cohort
from tools.synthetic import planted, written


@pytest.fixture
def cohort(tmp_path):
    lines = ["subjects:"]
    for number, (name, depth) in enumerate({"<b>Ann": 0.7, "=Bob": 0.0}.items()):
        files = [
            written(planted(7, trials_per_class=10, depth=depth, seed=10 * number + run), tmp_path / f"bids{number}")
            for run in range(2)
        ]
        lines.append(f"  '{name}': [{', '.join(str(file.relative_to(tmp_path)) for file in files)}]")
    (tmp_path / "cohort.yaml").write_text("\n".join([*lines, "  lost: [missing.edf]"]))
    return tmp_path / "cohort.yaml"


def test_it_compares_carries_on_and_resumes(bbci, cohort, monkeypatch):
    first = bbci("evaluate", cohort, "--method", "csp,laplacian", "--json").json
    by_subject = {result["subject"]: result for result in first["results"] if result["method"] == "csp"}
    assert by_subject["<b>Ann"]["accuracy"] > 0.9 > 0.7 > by_subject["=Bob"]["accuracy"]
    assert by_subject["<b>Ann"]["auc"] > 0.95
    assert "missing.edf" in by_subject["lost"]["error"]
    assert first["wilcoxon"][0]["subjects"] == 2
    assert "&lt;b&gt;Ann" in Path(first["report"]).read_text("utf-8")
    rows = list(csv.reader(Path(first["csv"]).read_text().splitlines()))
    assert len(rows) == 7
    assert not any(cell.startswith("=") for row in rows for cell in row)
    evaluate, repeated = running.evaluate_subject, []
    monkeypatch.setattr(running, "evaluate_subject", lambda *work: repeated.append(work[0].name) or evaluate(*work))
    assert bbci("evaluate", cohort, "--method", "csp,laplacian", "--json").json == first
    assert repeated == ["lost", "lost"]


@pytest.mark.filterwarnings("ignore")
def test_joblib_and_dask_give_equal_results(bbci, cohort):
    from distributed import LocalCluster

    def results(out, *options):
        return bbci("evaluate", cohort, "--method", "csp", "--json", "--out", out, *options).json["results"][:2]

    with LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        worker_dashboard_address="127.0.0.1:0",
    ) as cluster:
        assert results("a") == results("b", "--jobs", 2) == results("c", "--scheduler", cluster.scheduler_address)


def test_a_bids_tree_and_a_single_run(bbci, tmp_path):
    written(planted(7), tmp_path / "bids")
    (result,) = bbci("evaluate", "bids", "--method", "csp", "--json").json["results"]
    assert (result["subject"], result["trials"]) == ("01", 40)
    assert result["accuracy"] > 0.9


def test_a_bare_list_of_files_is_grouped_by_folder(tmp_path):
    (tmp_path / "list.yaml").write_text("- ann/1.edf\n- bob/1.edf\n- ann/2.edf\n")
    assert [(each.name, len(each.files)) for each in load_cohort(tmp_path / "list.yaml", None)] == [
        ("ann", 2),
        ("bob", 1),
    ]


def test_a_subject_never_lends_support_to_themselves(cohort, monkeypatch):
    ann, bob, _ = load_cohort(cohort, None)
    calibrate, lent = replay.calibrate, []
    monkeypatch.setattr(
        replay, "calibrate", lambda *given, **more: lent.append(len(more["others"])) or calibrate(*given, **more)
    )
    others = (str(ann.files[0]), str(bob.files[0]))
    settings = TrainingSettings(method="divcsp", others=others, robustness=0, regularisation=0.1)
    assert replay.evaluate_subject(ann, settings, adapt=False).error is None
    assert lent == [1, 1]
