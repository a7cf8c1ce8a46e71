"""Divergence CSP (Vidaurre et al., section 4.2)."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from scipy import optimize, sparse

from bbci_online.errors import BbciError
from bbci_online.spatial.base import TwoClassFilter, mean_of
from bbci_online.spatial.csp import csp, whitener
from bbci_online.spatial.divergences import DIVERGENCES, DivergenceName, Gaussians

Toward = Literal["none", "stationarity", "subjects"]
_OUTLYING_POWER = 3.0
# Keeps a trial's projected covariance invertible.
_LOADING = 1e-6


class Objective:
    """A weighted sum of divergences between pairs of projected covariances, as a function of the subspace."""

    def __init__(
        self, covariances: np.ndarray, pairs: Sequence[tuple[int, int, float]], name: DivergenceName, power: float
    ) -> None:
        """Each pair is the index of p, that of q, and the weight of D(p || q)."""
        first, second, weights = map(np.array, zip(*pairs, strict=True))
        used, indices = np.unique(np.concatenate([first, second]), return_inverse=True)
        self._covariances, (self._first, self._second) = covariances[used], np.split(indices, 2)
        self._weights, self._divergence, self._power = weights, DIVERGENCES[name], power
        self._gather = sparse.csr_array((np.tile(weights, 2), (indices, np.arange(len(indices)))))

    def __call__(self, basis: np.ndarray) -> tuple[float, np.ndarray]:
        """The value and its gradient for any basis (dimensions, filters); only its span matters."""
        straighten = np.linalg.inv(np.linalg.cholesky(basis.T @ basis)).T
        frame = basis @ straighten
        products = (self._covariances.reshape(-1, len(frame)) @ frame).reshape(-1, *frame.shape)
        projected = Gaussians.of(frame.T @ products + _LOADING * np.eye(frame.shape[1]))
        values, by_p, by_q = self._divergence(projected[self._first], projected[self._second], self._power)
        by_each = (self._gather @ np.concatenate([by_p, by_q]).reshape(2 * len(values), -1)).reshape(
            -1, *by_p.shape[1:]
        )
        gradient = 2 * (products @ by_each).sum(axis=0)
        return float(self._weights @ values.ravel()), (gradient - frame @ (frame.T @ gradient)) @ straighten.T


def _both_ways(first: Sequence[int], second: Sequence[int], weight: float) -> list[tuple[int, int, float]]:
    count = max(len(first), len(second))
    pairs = [(first[number % len(first)], second[number % len(second)]) for number in range(count)]
    return [(p, q, weight / count) for pair in pairs for p, q in (pair, pair[::-1])]


class DivergenceCSP(TwoClassFilter):
    """Finds the subspace in which the classes diverge most, and CSP filters within it.

    `kl` compares the class means and spans CSP's subspace. The others compare trial with trial, which limits what one
    artifact can do; `robustness` is their beta or gamma. `regularisation` (nu) pulls `toward` stationarity, or toward
    the `others`: a pair of class means per other subject. With a `seed` the search starts at random, and not from CSP.
    """

    def __init__(
        self,
        divergence: DivergenceName = "beta",
        robustness: float = 0.1,
        toward: Toward = "none",
        regularisation: float = 0.0,
        others: Sequence[np.ndarray] = (),
        per_class: int = 3,
        max_iterations: int = 25,
        seed: int | None = None,
    ) -> None:
        self.divergence = divergence
        self.robustness = robustness
        self.toward = toward
        self.regularisation = regularisation
        self.others = others
        self.per_class: int = per_class
        self.max_iterations = max_iterations
        self.seed = seed

    def candidates(self, covariances: np.ndarray, in_second: np.ndarray) -> np.ndarray:
        if self.toward == "subjects" and not len(self.others):
            raise BbciError("Regularising toward other subjects needs their class covariances. Pass them as 'others'.")
        power = np.einsum("tcc->t", covariances)
        tamed = 1.0 if self.divergence == "kl" else np.minimum(1, _OUTLYING_POWER * np.median(power) / power) ** 2
        means = np.array([mean_of(covariances, members * tamed) for members in (~in_second, in_second)])
        whiten = whitener(means.mean(axis=0))
        others = [pair * np.trace(means.sum(axis=0)) / np.trace(np.sum(pair, axis=0)) for pair in self.others]
        stack = whiten.T @ np.concatenate([means, covariances, *others]) @ whiten
        size = min(2 * self.per_class, whiten.shape[1])
        values, rotation = csp(*stack[:2])
        start = np.sqrt(2) * rotation[:, np.argsort(-np.abs(values - 0.5))[:size]]
        if self.seed is not None:
            start = np.random.default_rng(self.seed).normal(size=start.shape)
        basis = self._climb(Objective(stack, self._pairs(in_second), self.divergence, self.robustness), start)
        return whiten @ basis @ csp(*(basis.T @ stack[:2] @ basis))[1]

    def _pairs(self, in_second: np.ndarray) -> list[tuple[int, int, float]]:
        """Indices 0 and 1 are the class means; the trials follow, and then the other subjects."""
        classes = [(2 + np.flatnonzero(members)).tolist() for members in (~in_second, in_second)]
        share = 0.0 if self.toward == "none" else self.regularisation
        first, second = ([0], [1]) if self.divergence == "kl" else classes
        pairs = _both_ways(first, second, 1 - share)
        if share and self.toward == "stationarity":
            pairs += [(trial, mean, -share / len(in_second)) for mean in (0, 1) for trial in classes[mean]]
        elif share:
            starts = 2 + len(in_second) + 2 * np.arange(len(self.others))
            pairs += _both_ways(starts.tolist(), (starts + 1).tolist(), share)
        return pairs

    def _climb(self, objective: Objective, start: np.ndarray) -> np.ndarray:
        scale = max(abs(objective(start)[0]), 1e-300)

        def descent(flat: np.ndarray) -> tuple[float, np.ndarray]:
            value, gradient = objective(flat.reshape(start.shape))
            return -value / scale, -gradient.ravel() / scale

        options = {"maxiter": self.max_iterations, "maxfun": 2 * self.max_iterations, "ftol": 1e-10, "gtol": 1e-7}
        found = optimize.minimize(descent, start.ravel(), jac=True, method="L-BFGS-B", options=options)
        return np.linalg.qr(found.x.reshape(start.shape))[0]
