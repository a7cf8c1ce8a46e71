import json
import shutil
from datetime import UTC, datetime
from pathlib import Path

import mne
import mne_bids
import numpy as np
import pytest

from bbci_online import BbciError, load_model, read_recording
from bbci_online.decoding.offline import decode_recording
from bbci_online.eeg.channels import Channel
from bbci_online.eeg.markers import Marker
from bbci_online.files.bids import SessionFolder
from bbci_online.files.recorder import Recorder
from bbci_online.files.recovery import in_progress, recover
from tests.support import noise

VERSIONS = sorted((Path(__file__).parents[1] / "stored").iterdir())
AWKWARD = ["a,b", "tab\there", "../../x", "<b>bold</b>", "=1+1", "zwei\nZeilen", "größer", "%41"]


def record(root, participant="01", labels=("left",)):
    started = datetime.now(UTC)
    files = SessionFolder.create(root, participant).new_run("cursor-rate", started)
    recorder = Recorder(files, [Channel("C3"), Channel("C4"), Channel("EOG", "eog")], 256, started, 50)
    recorder.append(noise(1000, 3), np.arange(1000) / 256)
    for number, label in enumerate(labels):
        recorder.mark(Marker(label, 10 * number))
    recorder.close()
    return files


@pytest.mark.filterwarnings("ignore::RuntimeWarning:mne_bids", "ignore:.*participants.tsv:RuntimeWarning")
def test_mne_and_mne_bids_open_a_recording(tmp_path):
    header = record(tmp_path).header
    for raw in (
        mne.io.read_raw(header, verbose="error"),
        mne_bids.read_raw_bids(mne_bids.get_bids_path_from_fname(header), verbose="error"),
    ):
        np.testing.assert_allclose(raw.get_data().T * 1e6, noise(1000, 3), atol=1e-4)
        assert raw.annotations.description[-1].endswith("left")


def test_nothing_is_overwritten(tmp_path):
    assert record(tmp_path).header != record(tmp_path).header


@pytest.mark.parametrize("participant", AWKWARD)
def test_users_text_stays_text_and_inside_the_folder(tmp_path, participant):
    files = record(tmp_path / "data", participant, AWKWARD)
    assert [path.name for path in tmp_path.iterdir()] == ["data"]
    assert [marker.label for marker in read_recording(files.header).markers] == AWKWARD
    rows = [line.split("\t") for line in files.raw("events.tsv").read_text("utf-8").splitlines()]
    assert [len(row) for row in rows] == [4] * (1 + len(AWKWARD))
    assert not any(cell.startswith("=") for row in rows for cell in row)


def test_a_run_under_way_is_not_taken_for_a_crash(tmp_path):
    files = record(tmp_path)
    with in_progress(files):
        assert recover(tmp_path) == []
    with files.raw("eeg.eeg").open("ab") as samples, files.raw("eeg.vmrk").open("ab") as markers:
        samples.write(b"half!")
        markers.write(b"Mk3=Comm")
    assert len(recover(tmp_path)) == 1
    assert mne.io.read_raw(files.header, verbose="error").n_times == 1000
    assert json.loads(files.side("result.json").read_text())["recovered"]
    assert recover(tmp_path) == []


@pytest.mark.parametrize("folder", VERSIONS, ids=lambda path: path.name)
def test_what_earlier_releases_stored_still_opens(folder, bbci, tmp_path):
    expected, recording = json.loads((folder / "expected.json").read_text()), read_recording(folder / "data")
    assert [*recording.samples.shape, np.abs(recording.samples).sum()] == pytest.approx(expected["samples"])
    assert [[marker.label, marker.sample] for marker in recording.markers] == expected["markers"]
    for name, outputs in expected["last_outputs"].items():
        assert decode_recording(load_model(folder / "models" / f"{name}.json"), recording)[1][-1] == pytest.approx(
            outputs, abs=1e-6
        )
    report = Path(bbci("report", shutil.copytree(folder / "data", tmp_path / "copy")).out.strip())
    assert "cursor-rate" in report.read_text("utf-8")


def test_a_newer_recording_is_refused(tmp_path):
    header = record(tmp_path).header
    header.write_bytes(header.read_bytes().replace(b"format 1", b"format 2"))
    with pytest.raises(BbciError, match="Upgrade"):
        read_recording(header)
