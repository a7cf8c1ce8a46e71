"""Decoding on the thread that brings the samples."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from bbci_online import Decoder, train
from bbci_online.eeg.markers import GAP
from bbci_online.eeg.stream import StreamDescription
from bbci_online.session.experiment import Experiment
from bbci_online.session.feed import Feed
from bbci_online.session.sources import Source
from tests.support import Running, noise, until
from tools.synthetic import planted

SAMPLES, STAMPS = noise(12, 2), np.arange(12) / 100


def awaited(decode, n_pushed=4, stamps=STAMPS):
    """The feed, and what a reader who waits for its second step gets."""
    feed = Feed(100, 2)
    feed.attach(None, decode=decode)
    feed.push_samples(SAMPLES[:4], stamps[:4])
    with ThreadPoolExecutor(1) as reader:
        piece = reader.submit(feed.read, 4, 4, 60)
        until(lambda: feed._awaited)
        feed.push_samples(SAMPLES[4 : 4 + n_pushed], stamps[4 : 4 + n_pushed])
    return feed, piece


@pytest.mark.parametrize("n_pushed", [4, 7])
def test_an_awaited_step_is_decoded_once_by_the_thread_that_brings_it(n_pushed):
    calls = []
    feed, piece = awaited(lambda *given: calls.append((threading.current_thread(), *given)) or [[0.5]], n_pushed)
    ((thread, samples, stamp),) = calls
    assert (thread, stamp, piece.result().outputs) == (threading.current_thread(), 0.07, [[0.5]])
    np.testing.assert_array_equal(samples, SAMPLES[4:8])
    assert feed.count == 4 + n_pushed


@pytest.mark.parametrize("jumps", [np.arange(12) >= 4, np.arange(12) >= 6, np.arange(12) == 5])
def test_a_step_with_a_gap_is_left_to_the_reader(jumps):
    feed, piece = awaited(lambda *_: [[0.5]], stamps=STAMPS + jumps)
    assert piece.result().outputs is None
    assert [marker.label for marker in feed.markers] == [GAP]


def test_a_failing_decoder_costs_no_sample():
    feed, piece = awaited(lambda *_: 1 / 0)
    assert isinstance(piece.exception(), ZeroDivisionError)
    np.testing.assert_array_equal(feed.newest(99), SAMPLES[:8])


class Pushed(Source):
    def read(self, start, n_samples, timeout_s):
        return self.feed.read(start, n_samples, timeout_s)


def test_steps_decoded_by_either_thread_equal_one_pass():
    recording = planted(3, 160)
    model, samples = train([recording], method="csp", cross_validate=False), recording.samples[:800]
    experiment = Experiment(Pushed(StreamDescription("pushed", 160, recording.channels)), None)
    experiment.use_model(model)
    feed, rng = experiment.source.feed, np.random.default_rng(0)
    with Running(experiment, lambda: experiment.decode(5)) as running:
        while feed.count < len(samples):
            until(lambda: (wanted := feed._awaited) and sum(wanted) > feed.count)
            rows = np.arange(len(samples))[feed.count :][: feed.samples_to_next_step + rng.choice([0, 0, 0, -2, 9])]
            rows = rows if len(rows) else np.array([feed.count])
            feed.push_samples(samples[rows], rows / 160)
        running.thread.join()
    np.testing.assert_allclose(experiment.display.trace, Decoder(model, recording.channel_names).process(samples)[1])
