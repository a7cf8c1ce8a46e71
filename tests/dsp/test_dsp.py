from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from bbci_online.dsp import slow_potential
from bbci_online.dsp.band_power import BandPower
from bbci_online.dsp.block_filter import BlockFilter
from bbci_online.dsp.filters import StreamingFilter, rhythm_filter
from bbci_online.dsp.resampling import thinned
from bbci_online.dsp.ring_buffer import RingBuffer
from bbci_online.dsp.statistics import bits_per_decision
from bbci_online.dsp.steps import StepGrid
from bbci_online.dsp.timeline import Timeline, place_all
from tests.support import noise


@pytest.mark.parametrize("sfreq", [100, 256, 5000])
@given(sizes=st.lists(st.integers(1, 30), min_size=1, max_size=20))
def test_filters_equal_one_scipy_pass(sfreq, sizes):
    sections, samples = rhythm_filter((8.0, 30.0), sfreq), noise(sum(sizes), 3).astype(float)
    for each in (StreamingFilter(sections, 3), BlockFilter(sections, 3, 30)):
        pieces = [each.process(piece) for piece in np.split(samples, np.cumsum(sizes)[:-1])]
        np.testing.assert_allclose(np.vstack(pieces), signal.sosfilt(sections, samples, axis=0), atol=1e-9)


@pytest.mark.parametrize(("sfreq", "n_channels", "n_filters"), [(100, 1, 1), (256, 5, 1), (5000, 5, 3)])
@given(sizes=st.lists(st.integers(1, 30), min_size=1, max_size=20))
def test_band_power_equals_projecting_filtering_and_squaring(sfreq, n_channels, n_filters, sizes):
    sections, filters = rhythm_filter((8.0, 30.0), sfreq), noise(n_channels, n_filters, seed=1).astype(float)
    samples, power = noise(sum(sizes), n_channels).astype(float), BandPower(filters, sections, 30)
    plain = signal.sosfilt(sections, samples @ filters, axis=0) ** 2
    for start, stop in pairwise(np.cumsum([0, *sizes])):
        changes = samples[start:stop] - (samples[start - 1] if start else 0)
        np.testing.assert_allclose(power.process(changes), plain[start:stop].mean(axis=0), rtol=1e-6, atol=1e-20)


@pytest.mark.parametrize("sfreq", [100, 160, 256, 512, 5000])
def test_steps_never_drift(sfreq):
    ends = np.array(StepGrid(sfreq).advance(3600 * sfreq))
    assert len(ends) == 90_000
    assert np.abs(ends + 1 - np.arange(1, 90_001) * sfreq / 25).max() <= 0.5


@given(st.lists(st.integers(0, 40), max_size=15))
def test_ring_buffer_keeps_the_newest_rows(sizes):
    ring, rows = RingBuffer(16, 1), np.arange(sum(sizes), dtype=float)[:, None]
    for piece in np.split(rows, np.cumsum(sizes, dtype=int)):
        ring.append(piece)
    np.testing.assert_array_equal(ring.newest(99), rows[-16:])


def test_thinning_equals_scipy():
    samples = noise(1003, 2).astype(float)
    np.testing.assert_allclose(thinned(samples, 0.2), signal.resample_poly(samples, 1, 5, padtype="edge").T, atol=1e-9)


@pytest.mark.parametrize("sfreq", [100, 250, 1000])
def test_folded_matrix_equals_the_fourier_recipe(sfreq):
    size = round(1.28 * sfreq)
    epoch = noise(size, 1)[:, 0].astype(float)
    windowed = (epoch - epoch[: round(size / 5)].mean()) * (1 - np.cos(np.arange(size) * np.pi / size))
    frequencies = np.abs(np.fft.fftfreq(size, 1 / sfreq))
    smooth = np.fft.ifft(np.fft.fft(windowed) * ((frequencies >= 0.4) & (frequencies <= 3.5))).real
    edges = [size - round(ms * sfreq / 1000) for ms in (200, 150, 100, 50, 0)]
    literal = [smooth[start:stop].mean() for start, stop in pairwise(edges)]
    for offset in (0, 50_000):
        np.testing.assert_allclose(
            slow_potential.kernel(sfreq, size) @ (epoch + offset), literal, atol=0.02 * (sfreq == 250) + 1e-8
        )


def test_bit_rate_matches_the_paper():
    assert bits_per_decision(0.98, 2) * 60 / 2.1 == pytest.approx(24.5, abs=0.05)
    assert bits_per_decision(0.3, 3) == 0


def test_markers_stay_within_a_sample_for_an_hour_at_a_wrong_rate():
    timeline, stamps = Timeline(500, 15_000), 1000 + np.arange(3600 * 500) / 500.6
    for start in range(0, len(stamps), 60_000):
        assert not timeline.append(stamps[start : start + 60_000])
        assert abs(timeline.place(stamps[start + 59_000]) - start - 59_000) <= 1


def test_bursts_and_steps_back_are_no_gap():
    stamps = np.arange(2700) // 9 * 0.036 + np.arange(2700) % 9 * 1e-5
    stamps[1000:1009] -= 0.05
    timeline = Timeline(250, 5000)
    assert timeline.append(stamps) == []
    assert timeline.arriving_share() == pytest.approx(1, abs=0.03)
    assert timeline.append(stamps[-1:] + 1) == [2700]


def test_a_stored_stall_that_catches_up_is_no_gap():
    stamps = np.arange(3000) / 100
    stamps[500:560] = stamps[560]
    stamps[2000:] += 2
    assert place_all(stamps, 100, np.array([12.0, 25.0])) == ([2000], [1200, 2300])
