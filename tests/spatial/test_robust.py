import numpy as np
import pytest
from scipy import integrate, linalg, optimize, stats

from bbci_online.spatial.base import as_covariances
from bbci_online.spatial.csp import CSP, csp
from bbci_online.spatial.divergence_csp import DivergenceCSP, Objective
from bbci_online.spatial.divergences import DIVERGENCES, Gaussians
from bbci_online.spatial.penalised import InvariantCSP, StationaryCSP
from tests.support import alike, mixed_epochs, two_classes


def best_match(filters, direction):
    return max(alike(each, direction) for each in filters.T)


def extreme_csp(epochs, labels):
    return csp(*(as_covariances(epochs[labels == label]).mean(axis=0) for label in (0, 1)))[1][:, [0, -1]]


@pytest.mark.parametrize("spatial", [StationaryCSP(0, 1), InvariantCSP(np.eye(6), 0, 1)])
def test_without_a_penalty_it_is_csp(spatial):
    epochs, _, labels = two_classes()
    filters = spatial.fit(epochs, labels).filters_
    assert [best_match(filters, each) for each in extreme_csp(epochs, labels).T] == pytest.approx([1, 1])


@pytest.mark.parametrize(
    "spatial", [StationaryCSP(4, 1), DivergenceCSP("kl", toward="stationarity", regularisation=0.8, per_class=1)]
)
def test_a_drifting_source_is_ignored(spatial):
    labels = np.arange(80) % 2
    drifting = np.exp(np.linspace(-1.5, 1.5, 80)) * np.where(labels, 1.7, 1)
    epochs, mixing = mixed_epochs(
        np.column_stack([np.where(labels, 1.5, 1), np.where(labels, 1, 1.5), drifting]), n_samples=600
    )
    assert best_match(extreme_csp(epochs, labels), mixing[:, 2]) > 0.9
    filters = spatial.fit(epochs, labels).filters_
    assert best_match(filters, mixing[:, 2]) < 0.2 < 0.9 < best_match(filters, mixing[:, 0])


def test_icsp_avoids_the_disturbance():
    epochs, mixing, labels = two_classes()
    direction = mixing[:, 0] + mixing[:, 3]
    assert best_match(CSP(1).fit(epochs, labels).filters_, direction) > 0.6
    assert (
        best_match(InvariantCSP(50 * np.outer(direction, direction), 0.5, 1).fit(epochs, labels).filters_, direction)
        < 0.1
    )


def test_kl_spans_the_csp_subspace_from_a_random_start():
    epochs, _, labels = two_classes()
    filters = DivergenceCSP("kl", per_class=1, max_iterations=300, seed=1).fit(epochs, labels).filters_
    assert linalg.subspace_angles(filters, extreme_csp(epochs, labels)).max() < 1e-3


@pytest.mark.parametrize("name", DIVERGENCES)
def test_gradients_match_finite_differences(name):
    objective = Objective(as_covariances(two_classes(4)[0]), [(0, 1, 1.0), (1, 0, 0.5), (2, 3, -0.3)], name, 0.4)
    basis = np.random.default_rng(0).normal(size=(6, 2))
    numeric = optimize.approx_fprime(basis.ravel(), lambda flat: objective(flat.reshape(6, 2))[0], 1e-7)
    np.testing.assert_allclose(objective(basis)[1].ravel(), numeric, atol=1e-5)


def test_the_beta_divergence_equals_its_integral():
    p, q, beta = stats.norm(0, 1).pdf, stats.norm(0, 2).pdf, 0.5
    integral = integrate.quad(
        lambda x: (p(x) ** beta - q(x) ** beta) * p(x) / beta - (p(x) ** (beta + 1) - q(x) ** (beta + 1)) / (beta + 1),
        -30,
        30,
    )[0]
    value = DIVERGENCES["beta"](Gaussians.of(np.array([[1.0]])), Gaussians.of(np.array([[4.0]])), beta)[0]
    assert value.item() * (2 * np.pi) ** (-beta / 2) == pytest.approx(integral)


@pytest.mark.parametrize("name", ["beta", "gamma", "bhattacharyya"])
def test_an_artifact_trial_ruins_csp_but_not_divergence_csp(name):
    epochs, mixing, labels = two_classes()
    epochs[1] += np.outer(mixing[:, 1] + mixing[:, 4], np.random.default_rng(5).normal(0, 40, 200))
    assert best_match(extreme_csp(epochs, labels), mixing[:, 1]) < 0.85
    assert best_match(DivergenceCSP(name, 0.5, per_class=1).fit(epochs, labels).filters_, mixing[:, 1]) > 0.95


def test_other_subjects_help_where_trials_are_few():
    many, mixing, many_labels = two_classes(200, 1.3, n_channels=12, seed=1)
    other = np.array([as_covariances(many[many_labels == label]).mean(axis=0) for label in (0, 1)])
    epochs, _, labels = two_classes(4, 1.3, n_channels=12, n_samples=60)
    alone, helped = (
        DivergenceCSP("kl", 0, "subjects", share, [other], 1).fit(epochs, labels).filters_ for share in (0, 0.9)
    )
    assert best_match(helped, mixing[:, 0]) > best_match(alone, mixing[:, 0]) + 0.1
