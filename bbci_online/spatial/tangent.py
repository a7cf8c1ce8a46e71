"""A linear model in the tangent space of covariances, turned into spatial filters.

With W = U diag(l) U', the score tr(W log C) is close to sum(l log(u'Cu)): weighted log-variances, which the live
decoder computes at a cost that does not depend on the window.
"""

import numpy as np

# Keeps the logarithm finite for short or rank-deficient trials.
_SHRINKAGE = 0.03


def _applied(matrices: np.ndarray, function: np.ufunc) -> np.ndarray:
    values, vectors = np.linalg.eigh(matrices)
    return (vectors * function(np.maximum(values, 1e-300))[..., None, :]) @ np.swapaxes(vectors, -1, -2)


def _shrunk(covariances: np.ndarray) -> np.ndarray:
    size = covariances.shape[-1]
    level = np.trace(covariances, axis1=-2, axis2=-1)[..., None, None] / size
    return (1 - _SHRINKAGE) * covariances + _SHRINKAGE * level * np.eye(size)


def recentring(covariances: np.ndarray) -> np.ndarray:
    """The symmetric whitener of the mean, which keeps channels comparable between people. Needs no labels."""
    return np.linalg.inv(_applied(_shrunk(covariances.mean(axis=0)), np.sqrt))


def tangent_matrices(covariances: np.ndarray, whiten: np.ndarray) -> np.ndarray:
    return _applied(whiten @ _shrunk(covariances) @ whiten, np.log)


def ridge_weights(tangents: np.ndarray, in_second: np.ndarray, strength: float) -> np.ndarray:
    """Ridge regression of the class on (trials, ...), penalised by `strength` times the trials' total variance."""
    flat = tangents.reshape(len(tangents), -1)
    flat = flat - flat.mean(axis=0)
    gram = flat @ flat.T
    penalty = max(strength * np.trace(gram), 1e-12) * np.eye(len(gram))
    return (np.linalg.solve(gram + penalty, in_second - in_second.mean()) @ flat).reshape(tangents.shape[1:])


def as_filters(weights: np.ndarray, whiten: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Filters (channels, filters), and the weight of each one's log-variance."""
    values, vectors = np.linalg.eigh(weights)
    return whiten @ vectors, values
