import mne
import numpy as np
import pytest
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline

from bbci_online.classifiers.lda import ShrinkageLDA
from bbci_online.spatial.base import as_covariances, select_filters
from bbci_online.spatial.csp import CSP, csp
from bbci_online.spatial.cssp import CSSP
from bbci_online.spatial.fixed import CommonAverage, Laplacian
from bbci_online.spatial.neighbours import FORMS
from bbci_online.spatial.patches import CSPPatches, patches
from bbci_online.spatial.spoc import SPoC
from tests.support import alike, mixed_epochs, two_classes
from tools.synthetic import cap

CROSS = ["C3", "C5", "C1", "FC3", "CP3", "C4"]


def accuracy(spatial, training, test):
    return make_pipeline(spatial, ShrinkageLDA()).fit(*training).score(*test)


def test_csp_agrees_with_mne():
    epochs, _, labels = two_classes()
    with mne.use_log_level("error"):
        theirs = mne.decoding.CSP(6).fit(epochs, labels).filters_
    ours = csp(*(as_covariances(epochs[labels == label]).mean(axis=0) for label in (0, 1)))[1]
    assert [max(alike(one, other) for other in theirs) for one in ours.T] == pytest.approx([1] * 6, abs=1e-3)


def test_csp_is_safe_on_rank_deficient_data():
    epochs, _, labels = two_classes()
    epochs = np.concatenate([epochs, epochs[:, :1], 0 * epochs[:, :1]], axis=1)
    epochs -= epochs.mean(axis=1, keepdims=True)
    assert cross_val_score(make_pipeline(CSP(), ShrinkageLDA()), epochs, labels).mean() > 0.95


def test_ratio_of_medians_keeps_two_to_six():
    assert sorted(select_filters(np.array([0.1, 0.2, 0.4, 0.5, 0.55, 0.6]))) == [0, 1, 5]
    assert len(select_filters(np.linspace(0.1, 0.9, 40))) == 6


def test_the_baselines_have_the_known_weights():
    epochs, _, labels = two_classes()
    np.testing.assert_allclose(
        Laplacian(CROSS, ["C3"]).fit(epochs, labels).filters_[:, 0], [1, -0.25, -0.25, -0.25, -0.25, 0]
    )
    np.testing.assert_allclose(CommonAverage(CROSS, ["C3"]).fit(epochs, labels).filters_[:, 0], np.eye(6)[0] - 1 / 6)


@pytest.mark.parametrize(("form", "size"), list(zip(FORMS, (5, 7, 7, 9, 9, 11, 13, 19), strict=True)))
def test_patches_have_their_size_on_any_cap(form, size):
    assert len(set(patches(tuple(cap(64)), ("C3",), form)[0])) == size
    assert len(patches(("C3", "Cz", "C4"), ("C3", "Cz", "C4"), form)) == 1


def test_patches_beat_csp_with_few_trials_and_many_channels():
    def data(n_trials, seed):
        labels, rng = np.arange(n_trials) % 2, np.random.default_rng(seed)
        scales = np.exp(rng.normal(0, 0.15, (n_trials, 64)))
        scales[:, :2] *= np.where(labels[:, None] == [0, 1], 1.35, 1)
        return rng.normal(size=(n_trials, 64, 40)) * scales[:, :, None], labels

    results = [
        [accuracy(each, data(16, seed), data(200, 99)) for each in (CSPPatches(cap(64)), CSP())] for seed in range(5)
    ]
    assert np.subtract(*np.mean(results, axis=0)) > 0.1


def test_cssp_separates_classes_that_differ_only_in_spectrum():
    def data(seed):
        labels, rng = np.arange(80) % 2, np.random.default_rng(seed)
        epochs = rng.normal(size=(80, 4, 200))
        epochs[:, 0] += np.sin(
            2 * np.pi * np.where(labels, 20, 10)[:, None] * np.arange(200) / 100 + rng.uniform(0, 7, (80, 1))
        )
        return epochs, labels

    assert accuracy(CSP(), data(0), data(1)) < 0.65
    assert accuracy(spatial := CSSP(5), data(0), data(1)) > 0.95
    assert np.abs(spatial.gains_[:, 0]).argmax() == 0
    assert abs(spatial.angles_[0, 0]) == pytest.approx(np.pi / 4, abs=0.1)


def test_spoc_agrees_with_mne():
    target = np.random.default_rng(0).uniform(1, 4, 100)
    epochs, mixing = mixed_epochs(np.sqrt(target)[:, None])
    with mne.use_log_level("error"):
        theirs = mne.decoding.SPoC(1).fit(epochs, target).filters_[0]
    ours = SPoC(1).fit(epochs, target).filters_[:, 0]
    assert alike(ours, theirs) > 0.999
    assert alike(ours, mixing[:, 0]) > 0.98
