import shutil
from collections import Counter
from contextlib import suppress

import mne
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from bbci_online import BbciError, open_recording, read_recording
from bbci_online.eeg.markers import marker_key
from bbci_online.files.overview import overview
from tools.synthetic import planted, written

SMALL = planted(3, trials_per_class=2)


def counts(recording):
    return Counter(marker_key(marker.label) for marker in recording.markers)


def assert_is_small(recording):
    np.testing.assert_allclose(recording.samples[:], SMALL.samples, atol=1e-3)
    assert [(marker.label, marker.sample) for marker in recording.markers] == [
        (marker.label, marker.sample) for marker in SMALL.markers
    ]


@pytest.mark.parametrize(
    ("name", "shape", "sfreq", "markers", "spread"),
    [
        ("gdf/graz_imagery.gdf", (97419, 4), 256, {"769": 20, "770": 20}, (2, 8)),
        ("bci2000/eeg1_1.dat", (19696, 65), 160, {"1": 8, "2": 7}, (8, 30)),
        ("xdf/openbci_imagery.xdf", (53600, 16), 125, {"1": 20, "2": 20, "3": 20}, (1e3, 1e5)),
        ("xdf/clock_resets.xdf", (27815, 8), 100, {"xxx": 33, "bbci/gap": 1}, (0.2, 0.4)),
        ("xdf/minimal.xdf", (9, 3), 10, {"hello": 2}, (1, 300)),
        ("openbci/gui_v6.txt", (7500, 11), 250, {}, (50, 1000)),
        ("brainvision/test_units.vhdr", (7900, 32), 1000, {"253": 2, "r255": 1}, (5, 40)),
        ("edf/test_bdf_stim_channel.bdf", (5000, 4), 500, {"1": 7, "2": 1, "4": 1}, (20, 200)),
        ("edf/test_edf_stim_channel.edf", (1228, 25), 128, {"100": 12}, (0.5, 50)),
    ],
)
def test_real_files_give_the_right_samples_units_and_markers(data, name, shape, sfreq, markers, spread, tmp_path):
    recording = read_recording(data / "formats" / name)
    assert (recording.samples.shape, recording.sfreq) == (shape, sfreq)
    assert {key: counts(recording)[key] for key in markers} == markers
    assert (
        spread[0]
        < np.median([item["std_uv"] for item in overview(recording)["channels"] if item["type"] == "eeg"])
        < spread[1]
    )
    if not name.endswith("vhdr"):
        np.testing.assert_array_equal(
            read_recording(shutil.copy(data / "formats" / name, tmp_path / "misnamed.set")).samples, recording.samples
        )


def test_every_shared_file_opens(data):
    assert all(len(open_recording(path).samples) for path in (data / "formats").glob("*/*"))


def test_both_openbci_headers_give_the_same_eeg(data):
    old, new = (read_recording(data / "formats/openbci" / name) for name in ("gui_old.txt", "gui_v6.txt"))
    assert old.channels == new.channels
    np.testing.assert_array_equal(old.samples[:, :8], new.samples[:, :8])


@pytest.mark.parametrize(
    "name", ["bci2000/eeg1_1.dat", "xdf/openbci_imagery.xdf", "edf/test_subsecond.edf", "openbci/gui_v6.txt"]
)
def test_a_file_cut_short_gives_its_intact_part(data, name, tmp_path):
    content = (data / "formats" / name).read_bytes()
    (tmp_path / "cut").write_bytes(content[: len(content) // 2 + 7])
    whole, cut = read_recording(data / "formats" / name), read_recording(tmp_path / "cut")
    assert len(cut.samples) > 0.4 * len(whole.samples)
    np.testing.assert_array_equal(cut.samples[:-1], whole.samples[: len(cut.samples) - 1])


def test_fif_and_eeglab(tmp_path):
    raw = mne.io.RawArray(
        SMALL.samples.T.astype(float) * 1e-6, mne.create_info(SMALL.channel_names, 100, "eeg"), verbose="error"
    )
    raw.set_annotations(
        mne.Annotations(
            [marker.sample / 100 for marker in SMALL.markers], 0, [marker.label for marker in SMALL.markers]
        )
    )
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    assert_is_small(read_recording(tmp_path / "a_raw.fif"))
    events = np.array(
        [(marker.label, marker.sample + 1.0) for marker in SMALL.markers], [("type", object), ("latency", float)]
    )
    places = np.array([(name,) for name in SMALL.channel_names], [("labels", object)])
    fields = {"nbchan": 3, "pnts": len(SMALL.samples), "trials": 1, "srate": 100.0, "xmin": 0.0}
    savemat(tmp_path / "a.set", {"EEG": {"data": SMALL.samples.T, "chanlocs": places, "event": events, **fields}})
    assert_is_small(read_recording(tmp_path / "a.set"))


def test_brainvision_renamed_in_a_code_page_or_incomplete(tmp_path):
    header = written(SMALL, tmp_path)
    for suffix in (".vhdr", ".vmrk", ".eeg"):
        header.with_suffix(suffix).rename(tmp_path / f"neu{suffix}")
    header = tmp_path / "neu.vhdr"
    header.write_bytes(header.read_text("utf-8").replace("UTF-8", "ANSI").replace("Cz", "Größe").encode("cp1252"))
    recording = read_recording(header)
    assert_is_small(recording)
    assert recording.channel_names[2] == "Größe"
    assert "neu.eeg" in recording.warnings[0]
    (tmp_path / "neu.vmrk").unlink()
    assert "marker file" in read_recording(header).warnings[-1]
    (tmp_path / "neu.eeg").unlink()
    with pytest.raises(BbciError, match=r"needs the file .*\.eeg"):
        read_recording(header)


def test_a_foreign_bids_folder_counts_its_tables(tmp_path):
    header = written(SMALL, tmp_path)
    header.write_text(header.read_text("utf-8").replace("; bbci-online", "; other"), "utf-8")
    next(tmp_path.rglob("*_events.tsv")).write_text("onset\tduration\ttrial_type\n1.5\tn/a\tfeet\n")
    next(tmp_path.rglob("*_channels.tsv")).write_text(
        "name\ttype\tstatus\nC3\tEEG\tgood\nC4\tVEOG\tgood\nCz\tEEG\tbad\n"
    )
    recording = read_recording(tmp_path)
    assert [(marker.label, marker.sample) for marker in recording.markers] == [("feet", 150)]
    assert [channel.type for channel in recording.channels] == ["eeg", "eog", "misc"]


def table(delimiter=",", decimal=".", header="time,C3,C4,Cz,marker"):
    labels = {marker.sample: marker.label for marker in SMALL.markers}
    rows = [
        [f"{index / 100:.2f}", *(f"{value:.4f}" for value in row), labels.get(index, "")]
        for index, row in enumerate(SMALL.samples)
    ]
    return (
        "\n".join(delimiter.join(cell.replace(".", decimal) for cell in row) for row in [header.split(","), *rows])
        + "\n"
    )


@pytest.mark.parametrize(
    "content",
    [
        table().encode(),
        table().encode("utf-8-sig"),
        table("\t").replace("\n", "\r\n").encode("utf-16"),
        ("Übung 3;;;;\n\n" + table(";", ",")).encode("cp1252"),
        table(header="TIME,C3,C4,Cz,Label").replace("\n", "\n\n").encode(),
        ("sep=;\n" + table(";")).encode(),
    ],
    ids=["plain", "bom", "utf-16", "german", "blank rows", "sep"],
)
def test_a_table_gives_the_same_however_it_was_saved(content, tmp_path):
    (tmp_path / "a.csv").write_bytes(content)
    recording = read_recording(tmp_path / "a.csv")
    assert_is_small(recording)
    assert (recording.sfreq, recording.channel_names) == (100, ["C3", "C4", "Cz"])


def test_openvibe_events_are_placed_by_their_dates(tmp_path):
    rows = [
        f"{n / 128},{n // 32},{np.sin(n)},{np.cos(n)},{'769:800,1.0:1.5,0:0' if n == 100 else ',,'}" for n in range(400)
    ]
    (tmp_path / "a.csv").write_text("\n".join(["Time:128Hz,Epoch,1,2,Event Id,Event Date,Event Duration", *rows]))
    recording = read_recording(tmp_path / "a.csv")
    assert (recording.samples.shape, recording.sfreq) == ((400, 2), 128)
    assert [(marker.label, marker.sample) for marker in recording.markers] == [("769", 128), ("800", 192)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"Dear diary\n", "no table of numbers"),
        (b"C3,C4\n1,2\n3,4\n", "sampling rate"),
        (b"time,C3\n0,1\n0.01,oops\n0.02,3\n", "line 3: 'oops'"),
        (bytes(range(256)), "readable are EDF"),
        (b"time," + b"x," * 2000 + b"\n0," + b"1," * 2000, "limits are 1024 channels"),
    ],
    ids=range(6),
)
def test_a_bad_file_names_the_true_cause(content, cause, tmp_path):
    (tmp_path / "a.csv").write_bytes(content)
    with pytest.raises(BbciError, match=cause):
        read_recording(tmp_path / "a.csv")


@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    edits=st.lists(
        st.tuples(
            st.integers(0, 300),
            st.integers(0, 9),
            st.binary(max_size=3) | st.sampled_from([b",", b";", b'"', b"\n", b"e999", b"nan"]),
        ),
        max_size=4,
    )
)
def test_a_damaged_table_gives_a_clear_error_or_a_recording(edits, tmp_path):
    content = table().encode()[:400]
    for at, length, junk in edits:
        content = content[:at] + junk + content[at + length :]
    (tmp_path / "a.csv").write_bytes(content)
    with suppress(BbciError):
        assert overview(read_recording(tmp_path / "a.csv"))["n_samples"] > 0


def test_spellings_of_a_marker_name_one_class():
    assert {marker_key(label) for label in ("2", "2.000", "S  2", "Stimulus/S  2", " 02 ")} == {"2"}
    assert marker_key("Response/R  2") == marker_key("R2") != "2"


@pytest.mark.parametrize("orientation", ["MULTIPLEXED", "VECTORIZED"])
def test_our_recordings_read_exactly_as_with_mne_even_if_the_header_is_changed(tmp_path, orientation):
    path = written(planted(3, trials_per_class=1), tmp_path)
    path.write_text(path.read_text("utf-8").replace("MULTIPLEXED", orientation).replace(",,1,", ",,0.5,"), "utf-8")
    expected = mne.io.read_raw(path, verbose="error").get_data().T * 1e6
    np.testing.assert_array_equal(open_recording(path).samples[150:900], expected[150:900])
