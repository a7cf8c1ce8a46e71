"""Divergences D(p || q) between zero-mean Gaussians, with their gradients. All work on stacks of covariances."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

DivergenceName = Literal["kl", "beta", "bhattacharyya", "gamma"]
Term = tuple[np.ndarray, np.ndarray, np.ndarray]
"""Values, and their gradients by the covariances of p and of q."""


@dataclass(frozen=True)
class Gaussians:
    covariance: np.ndarray
    inverse: np.ndarray
    log_det: np.ndarray
    """Shaped (..., 1, 1), as are the values of a divergence."""

    @classmethod
    def of(cls, covariance: np.ndarray) -> Self:
        return cls(covariance, np.linalg.inv(covariance), np.linalg.slogdet(covariance)[1][..., None, None])

    def __getitem__(self, rows: np.ndarray) -> "Gaussians":
        return Gaussians(self.covariance[rows], self.inverse[rows], self.log_det[rows])


def kl(p: Gaussians, q: Gaussians, power: float = 0.0) -> Term:
    ratio = q.inverse @ p.covariance
    value = np.trace(ratio, axis1=-2, axis2=-1)[..., None, None] - ratio.shape[-1] + q.log_det - p.log_det
    return value / 2, (q.inverse - p.inverse) / 2, (q.inverse - ratio @ q.inverse) / 2


def bhattacharyya(p: Gaussians, q: Gaussians, power: float = 0.0) -> Term:
    middle = Gaussians.of((p.covariance + q.covariance) / 2)
    value = middle.log_det / 2 - (p.log_det + q.log_det) / 4
    return value, (middle.inverse - p.inverse) / 4, (middle.inverse - q.inverse) / 4


def _log_integrals(p: Gaussians, q: Gaussians, power: float) -> list[tuple[float, Term]]:
    """Of p^(power+1), q^(power+1) and p q^power, each with the factor it has in the beta and gamma divergences.

    The constant (2 pi)^(-power d / 2) that they share is left out.
    """
    mixed = Gaussians.of(power * p.covariance + q.covariance)
    constant, zero = p.covariance.shape[-1] * np.log1p(power), np.zeros(1)
    across = (1 - power) * q.log_det - mixed.log_det, -power * mixed.inverse, (1 - power) * q.inverse - mixed.inverse
    return [
        (1 / (power * (power + 1)), (-(power * p.log_det + constant) / 2, -power / 2 * p.inverse, zero)),
        (1 / (power + 1), (-(power * q.log_det + constant) / 2, zero, -power / 2 * q.inverse)),
        (-1 / power, (across[0] / 2, across[1] / 2, across[2] / 2)),
    ]


def _total(terms: list[tuple[float, Term]]) -> Term:
    value, by_p, by_q = (np.asarray(sum(factor * term[part] for factor, term in terms)) for part in range(3))
    return value, by_p, by_q


def gamma(p: Gaussians, q: Gaussians, power: float) -> Term:
    return _total(_log_integrals(p, q, power)) if power else kl(p, q)


def beta(p: Gaussians, q: Gaussians, power: float) -> Term:
    if not power:
        return kl(p, q)
    terms = []
    for factor, (log_value, by_p, by_q) in _log_integrals(p, q, power):
        value = np.exp(log_value)
        terms.append((factor, (value, value * by_p, value * by_q)))
    return _total(terms)


DIVERGENCES: dict[DivergenceName, Callable[[Gaussians, Gaussians, float], Term]] = {
    "kl": kl,
    "beta": beta,
    "bhattacharyya": bhattacharyya,
    "gamma": gamma,
}
