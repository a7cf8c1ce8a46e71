import numpy as np
import pytest
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline

from bbci_online.classifiers.lda import ShrinkageLDA
from bbci_online.errors import BbciError
from bbci_online.spatial.committees import EnsembleCSP, PairwiseCSP
from bbci_online.spatial.multiclass import OneVersusRestCSP, SimultaneousCSP, sim_scores, three_class_error_bounds
from tests.support import mixed_epochs, two_classes
from tools.bench_papers import group_simulation, three_class_error


@pytest.mark.parametrize("n_classes", [3, 6])
@pytest.mark.parametrize(
    "estimator",
    [
        make_pipeline(OneVersusRestCSP(), ShrinkageLDA()),
        make_pipeline(SimultaneousCSP(), ShrinkageLDA()),
        PairwiseCSP(4),
    ],
)
def test_many_classes_are_told_apart(estimator, n_classes):
    labels = np.arange(120) % n_classes
    epochs = mixed_epochs(1 - 0.4 * np.eye(n_classes)[labels], n_channels=10)[0]
    assert cross_val_score(estimator, epochs, labels, cv=3).mean() > 0.9


def test_sim_scores_little_variance_as_high_as_much():
    np.testing.assert_allclose(sim_scores(np.array([[0.0], [1 / 3], [2 / 3]]))[:, 0], [1, 1 / 3, 2 / 3])


@pytest.mark.parametrize("distance", [2.0, 2.5, 3.0])
def test_the_three_class_error_lies_within_its_bounds(distance):
    low, high = three_class_error_bounds(distance)
    assert low < three_class_error(distance) < high


@pytest.mark.parametrize("two_step", [False, True])
def test_groups_beat_one_classifier_in_the_papers_simulations(two_step):
    single, grouped = np.mean([group_simulation(two_step, 25, seed) for seed in range(40)], axis=0)
    assert grouped > single + 0.03


def test_without_groups_it_says_what_to_supply():
    epochs, _, labels = two_classes()
    with pytest.raises(BbciError, match="--groups"):
        EnsembleCSP().fit(epochs, labels)
