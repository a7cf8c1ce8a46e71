import copy
import pickle
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from bbci_online import BbciError, Decoder, train
from bbci_online.decoding.offline import decode_recording
from bbci_online.dsp.filters import rhythm_filter
from bbci_online.evaluation.replay import trial_outputs
from tools.synthetic import planted

RECORDING = planted(7, 160)
SAMPLES = RECORDING.samples[:1600].astype(float)
KINDS = {
    "csp": {"method": "csp"},
    "auto": {},
    "cssp": {"method": "cssp", "delay_ms": 25},
    "ar": {"method": "ovr", "ar_features": True},
    "readiness": {"method": "readiness"},
}


@cache
def model(kind="csp"):
    return train([RECORDING], cross_validate=False, **KINDS[kind])


def outputs_of(samples, channels=RECORDING.channel_names):
    return Decoder(model(), channels).process(samples)[1][:, 0]


def first_fault(samples):
    decoder = Decoder(model(), RECORDING.channel_names)
    for start in range(0, len(samples), 8):
        decoder.process(samples[start : start + 8])
        if decoder.fault:
            return start / 160, decoder.fault
    return None


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=15)
@given(cuts=st.lists(st.integers(0, len(SAMPLES)), max_size=40))
def test_chunking_changes_nothing(kind, cuts):
    whole, pieces = Decoder(model(kind), RECORDING.channel_names), Decoder(model(kind), RECORDING.channel_names)
    for decoder in (whole, pieces):
        decoder.mark_trial(400, 700)
    ends, outputs = zip(*map(pieces.process, np.split(SAMPLES, sorted(cuts))), strict=True)
    expected = whole.process(SAMPLES)
    np.testing.assert_array_equal(np.concatenate(ends), expected[0])
    np.testing.assert_allclose(np.concatenate(outputs), expected[1], atol=1e-9)


@pytest.mark.parametrize("kind", KINDS)
def test_a_later_sample_never_changes_an_earlier_output(kind):
    changed = SAMPLES.copy()
    changed[900:] *= -3
    (ends, before), (_, after) = (
        Decoder(model(kind), RECORDING.channel_names).process(each) for each in (SAMPLES, changed)
    )
    np.testing.assert_array_equal(before[ends < 900], after[ends < 900])
    assert not np.allclose(before[-1], after[-1])


@pytest.mark.parametrize(("kind", "sfreq"), [("csp", 100), ("csp", 1000), ("csp", 5000), ("auto", 250), ("cssp", 200)])
def test_the_tuned_step_equals_the_plain_recipe(kind, sfreq):
    stored, samples = model(kind).model_copy(update={"window_ms": 800}), planted(7, sfreq, 1).samples
    ends, outputs = Decoder(stored, RECORDING.channel_names, sfreq).process(samples)
    used = samples[:, [RECORDING.channel_names.index(name) for name in stored.channels]].astype(float)

    def sources_of(bank):
        filtered = signal.sosfilt(rhythm_filter(bank.band_hz, sfreq), used - used[0], axis=0)
        delayed = np.pad(filtered, ((round(bank.delay_s * sfreq), 0), (0, 0)))[: len(filtered)]
        return filtered @ np.transpose(bank.filters) + (bank.delay_s and delayed @ np.transpose(bank.delayed_filters))

    sources = np.hstack([sources_of(bank) for bank in stored.banks])
    features = np.log([np.mean(sources[end + 1 - round(0.8 * sfreq) : end + 1] ** 2, axis=0) for end in ends])
    np.testing.assert_allclose(
        outputs, (features - stored.pooled_mean) @ np.transpose(stored.weights) + stored.offsets, atol=1e-6
    )


@pytest.mark.parametrize("form", [np.float64, np.float32, np.int32])
@pytest.mark.parametrize("order", "CF")
def test_the_input_may_have_any_layout_and_stays_unchanged(form, order):
    samples = np.array(SAMPLES.round(), form, order=order)
    samples.flags.writeable = False
    np.testing.assert_allclose(outputs_of(samples), outputs_of(SAMPLES.round()), atol=1e-9)
    np.testing.assert_array_equal(samples, SAMPLES.round())


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda decoder: pickle.loads(pickle.dumps(decoder))])
def test_a_copy_goes_on_as_the_original_does(kind, duplicate):
    decoder = Decoder(model(kind), RECORDING.channel_names)
    decoder.process(SAMPLES[:501])
    twin = duplicate(decoder)
    np.testing.assert_allclose(twin.process(SAMPLES[501:])[1], decoder.process(SAMPLES[501:])[1], atol=1e-12)


def test_channels_are_matched_by_name():
    respelled = [f"EEG {name.upper()}-REF" for name in reversed(RECORDING.channel_names)]
    for n_extra in (1, 20):
        wider = np.column_stack([SAMPLES[:, ::-1], np.full((len(SAMPLES), n_extra), np.nan)])
        np.testing.assert_allclose(
            outputs_of(wider, respelled + [f"X{n}" for n in range(n_extra)]), outputs_of(SAMPLES), atol=1e-9
        )
    with pytest.raises(BbciError, match="lacks these channels: C3"):
        Decoder(model(), RECORDING.channel_names[1:])


def test_another_rate_gives_the_same_decisions():
    outputs, labels = trial_outputs(model(), planted(7, 1000, 6, seed=1), adapt=False)
    np.testing.assert_array_equal(outputs[:, 0] > 0, labels)
    with pytest.raises(BbciError, match="no whole number of samples"):
        Decoder(model("cssp"), RECORDING.channel_names, 100)


def test_offset_and_hum_change_nothing():
    np.testing.assert_allclose(outputs_of(SAMPLES + 50_000), outputs_of(SAMPLES), atol=1e-6)
    humming = SAMPLES + np.outer(np.sin(2 * np.pi * 50 * np.arange(len(SAMPLES)) / 160), np.linspace(100, 500, 7))
    np.testing.assert_allclose(outputs_of(humming)[30:], outputs_of(SAMPLES)[30:], atol=0.02)
    assert first_fault(humming) is None


def test_output_recovers_from_missing_values():
    one, many = SAMPLES.copy(), SAMPLES.copy()
    one[800, 0] = np.nan
    many[:800][np.random.default_rng(0).random((800, 7)) < 0.02] = np.nan
    ends = Decoder(model(), RECORDING.channel_names).process(SAMPLES)[0]
    for samples in (one, many):
        assert np.isfinite(outputs_of(samples)).all()
        np.testing.assert_allclose(
            outputs_of(samples)[ends > 800 + 180], outputs_of(SAMPLES)[ends > 800 + 180], atol=0.02
        )


@pytest.mark.parametrize(
    ("span", "value"),
    [(slice(800, None), 187_500), (slice(800, None), 0), (slice(803, 806), 3000), (slice(800, None), np.nan)],
)
def test_a_broken_channel_is_named_within_two_seconds(span, value):
    broken = SAMPLES.copy()
    broken[span, 1] = value
    when, fault = first_fault(broken)
    assert 4.9 <= when < 7
    assert "C4" in fault


def test_the_bias_follows_the_pooled_mean_but_not_a_broken_trial():
    decoder = Decoder(model(), RECORDING.channel_names)
    decoder.mark_trial(500, 900)
    ends, outputs = decoder.process(SAMPLES)
    trial_mean = outputs[(ends >= 500) & (ends <= 900)].mean()
    assert decoder.bias[0] == pytest.approx(-0.05 * (trial_mean - model().offsets[0]))
    decoder, broken = Decoder(model(), RECORDING.channel_names), SAMPLES.copy()
    broken[600:800, 0] = 0
    decoder.mark_trial(500, 900)
    decoder.process(broken)
    assert decoder.bias[0] == 0


def test_adaptation_never_sees_the_classes():
    swapped = tuple(
        replace(marker, label={"left": "right", "right": "left"}[marker.label]) for marker in RECORDING.markers
    )
    np.testing.assert_array_equal(
        decode_recording(model(), replace(RECORDING, markers=swapped))[1], decode_recording(model(), RECORDING)[1]
    )
