import numpy as np
import pytest
from sklearn.base import clone
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from bbci_online.classifiers.lda import ShrinkageLDA
from bbci_online.classifiers.machines import LinearProgrammingMachine, SparseFisher
from bbci_online.classifiers.registry import CLASSIFIERS
from bbci_online.classifiers.stacking import stacking_weights
from tests.support import alike


def blobs(n_classes=2, n_features=8, distance=3.0, seed=0):
    labels = np.arange(120) % n_classes
    return np.random.default_rng(seed).normal(size=(120, n_features)) + distance * np.eye(n_features)[labels], labels


@pytest.mark.parametrize("shrinkage", [0.0, 0.3])
def test_lda_agrees_with_scikit_learn(shrinkage):
    features, labels = blobs()
    features = features @ np.random.default_rng(1).normal(size=(8, 8))
    ours, theirs = (
        ShrinkageLDA(shrinkage).fit(features, labels),
        LinearDiscriminantAnalysis("lsqr", shrinkage).fit(features, labels),
    )
    assert alike(ours.decision_function(features), theirs.decision_function(features)) == pytest.approx(1, abs=1e-9)
    assert [ours.decision_function(features[labels == label]).mean() for label in (0, 1)] == pytest.approx([-1, 1])


@pytest.mark.parametrize("n_classes", [2, 4])
@pytest.mark.parametrize("name", CLASSIFIERS)
def test_every_classifier_separates_new_data(name, n_classes):
    assert clone(CLASSIFIERS[name]()).fit(*blobs(n_classes)).score(*blobs(n_classes, seed=1)) > 0.85


@pytest.mark.parametrize("kind", [SparseFisher, LinearProgrammingMachine])
def test_sparse_classifiers_pick_the_telling_features(kind):
    weights = kind().fit(*blobs(n_features=60)).coef_[0]
    assert set(np.argsort(-np.abs(weights))[:2]) == {0, 1}
    assert np.sum(np.abs(weights) > 1e-9) < 25


def test_stacking_averages_on_few_trials_and_selects_on_many():
    rng, in_second = np.random.default_rng(0), np.arange(2000) % 2 == 1
    outputs = np.column_stack([0.7 * (2 * in_second - 1) + 0.7 * rng.normal(size=2000), rng.normal(size=2000)])
    assert stacking_weights(outputs[:6], in_second[:6], 20)[0] < 0.75
    assert stacking_weights(outputs, in_second, 20)[0] > 0.9
