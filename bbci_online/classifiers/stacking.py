"""How much say each of several classifiers gets."""

import numpy as np
from scipy import optimize


def stacking_weights(held_out: np.ndarray, in_second: np.ndarray, pull: float) -> np.ndarray:
    """Weights of at least 0 for standardised, cross-validated outputs (trials, members).

    They are pulled toward equality with the strength of `pull` trials, so few trials average and many select.
    """
    signs, n_members = np.where(in_second, 1.0, -1.0), held_out.shape[1]
    total = held_out.sum(axis=1)
    equal = np.full(n_members, max(total @ signs / max(total @ total, 1e-12), 1e-3))
    rows = np.vstack([held_out, np.sqrt(pull) * np.eye(n_members)])
    weights = optimize.nnls(rows, np.concatenate([signs, np.sqrt(pull) * equal]))[0]
    return weights / weights.sum() if weights.any() else equal / equal.sum()
