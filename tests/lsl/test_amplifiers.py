"""Mock outlets that publish what real amplifiers' apps do."""

import time
from contextlib import closing

import numpy as np
import pytest

from bbci_online import BbciError
from bbci_online.eeg.amplifier import AmplifierSettings
from bbci_online.session.live import LiveSource
from tests.support import Amplifier, marker_outlet, noise, until

EEG = ["C3", "Cz", "C4"]
MICROVOLTS = {"type": "EEG", "unit": "microvolts"}
# The outlet, the channels that are EEG, and what a value of 1 µV looks like.
AMPLIFIERS = {
    "actiCHamp-17": ({"labels": [*EEG, "AUX1", "SampleCounter", "Markers"], **MICROVOLTS}, EEG, 1),
    "LiveAmpSN-05": ({"labels": [*EEG, "ACC_X", "DeviceTrigger"], **MICROVOLTS}, EEG, 1),
    "BrainAmpSeries-Dev_1": ({"labels": EEG, "form": "int16", "scalingfactor": "0.1", **MICROVOLTS}, EEG, 10),
    "BioSemi": ({"labels": ["Trig1", "A1", "A2", "EX1", "AUX1"], **MICROVOLTS}, ["A1", "A2"], 1),
    "my headset": ({"labels": 17, "kind": "Data"}, ["Fz", *EEG, "Pz", "PO7", "Oz", "PO8"], 1),
    "obci_eeg1": ({"labels": 2}, ["Ch1", "Ch2"], 1),
    "EmotivDataStream-EEG": (
        {"labels": ["Timestamp", "Counter", "Interpolate", "FC5", "FC6"], **MICROVOLTS},
        ["FC5", "FC6"],
        1,
    ),
    "Muse": ({"labels": ["TP9", "AF7", "AF8", "TP10", "Right AUX"], **MICROVOLTS}, ["TP9", "AF7", "AF8", "TP10"], 1),
    "EE225-000000-000625": ({"labels": ["Ch0", "Ch1"], **MICROVOLTS}, ["Ch0", "Ch1"], 1e-6),
    "openvibeSignal": ({"labels": EEG, "kind": "signal"}, EEG, 1e-6),
}


def received(source, amplifier, samples):
    source.start()
    amplifier.push(samples)
    until(lambda: source.feed.count == len(samples))
    return source.feed.newest(len(samples))


@pytest.mark.parametrize("name", AMPLIFIERS)
def test_each_amplifier_is_recognised(name, caplog):
    outlet, eeg, factor = AMPLIFIERS[name]
    with closing(Amplifier(name=name, **outlet)) as amplifier, closing(LiveSource(name)) as source:
        channels = source.description.channels
        assert [channel.name for channel in channels if channel.type == "eeg"] == eeg
        sent, columns = noise(100, len(channels)).round(), [channel.type == "eeg" for channel in channels]
        np.testing.assert_allclose(received(source, amplifier, sent * factor)[:, columns], sent[:, columns], atol=1e-3)
    assert ("will not work" in caplog.text) == (name == "Muse")


@pytest.mark.parametrize(
    ("name", "markers", "form", "value"),
    [("actiCHamp-17", "actiCHampMarkers-17", "string", "769"), ("openvibeSignal", "openvibeMarkers", "int32", 769)],
)
def test_its_marker_stream_is_found_even_with_the_same_source_id(name, markers, form, value):
    outlet = marker_outlet(markers, form, "shared")
    with closing(Amplifier(name=name, source_id="shared")) as amplifier, closing(LiveSource(name)) as source:
        received(source, amplifier, noise(100, 3))
        outlet.push_sample([value], amplifier.clock - 0.5)
        assert [(marker.label, marker.sample) for marker in until(lambda: source.feed.markers)] == [("769", 50)]


def test_a_spectrum_is_refused():
    with closing(Amplifier(125, "obci_eeg2")), pytest.raises(BbciError, match="FFT"):
        LiveSource("obci_eeg2")


@pytest.mark.parametrize(("unit", "factor"), [("microvolts", 1e-6), ("volts", 1)])
def test_a_wrong_unit_is_corrected_with_a_warning(unit, factor, caplog):
    with closing(Amplifier(unit=unit)) as amplifier, closing(LiveSource(amplifier.name)) as source:
        np.testing.assert_allclose(received(source, amplifier, noise(100, 3) * factor), noise(100, 3), atol=1e-3)
    assert "'unit'" in caplog.text


def test_a_config_names_the_channels_of_a_stream_with_any_name():
    with closing(Amplifier(2, 'it\'s a "name"] or 1')) as amplifier:
        with closing(LiveSource(amplifier.name, AmplifierSettings(channels=("C3", "EOG")))) as source:
            assert [channel.type for channel in source.description.channels] == ["eeg", "eog"]
        with pytest.raises(BbciError, match="one name for each"):
            LiveSource(amplifier.name, AmplifierSettings(channels=("C3",)))


def test_no_stream_and_twins_are_explained():
    with closing(Amplifier(name="twin", source_id="a")), closing(Amplifier(name="twin", source_id="b")):
        with pytest.raises(BbciError, match=r"Visible: .*twin.*firewall"):
            LiveSource("absent", wait_s=1)
        with pytest.raises(BbciError, match="2 streams are named 'twin'"):
            LiveSource("twin")


def test_unix_time_is_rebased_and_awkward_markers_are_kept(caplog):
    import pylsl

    with closing(Amplifier()) as amplifier:
        outlet, stranger = marker_outlet(f"{amplifier.name}-markers"), marker_outlet("another-markers")
        with closing(LiveSource(amplifier.name)) as source:
            source.start()
            amplifier.clock, now = time.time() - 1, pylsl.local_clock() - 1
            for text, delay in (("first", 0), ("", 0.5), ("früh", 2.0)):
                outlet.push_sample([text], now + delay)
                stranger.push_sample(["wrong"], now)
            amplifier.push(noise(300, 3))
            until(lambda: len(source.feed.markers) == 3)
    assert [(marker.label, marker.sample) for marker in source.feed.markers] == [("first", 0), ("", 50), ("früh", 200)]
    assert "Unix time" in caplog.text


def test_a_marker_that_is_not_utf8_is_kept():
    from bbci_online.eeg.markers import marker_text

    assert marker_text([b"fr\xfch", 2.0]) == "früh 2"
