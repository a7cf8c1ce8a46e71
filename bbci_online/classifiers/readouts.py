"""From the values of linear discriminants, (..., discriminants), to outputs, (..., outputs)."""

import math
from collections.abc import Callable
from itertools import combinations
from typing import Literal

import numpy as np

Readout = Literal["linear", "gate", "vote"]


def gate(values: np.ndarray) -> np.ndarray:
    """The first discriminant picks the second where it is negative, and else the third."""
    return np.where(values[..., :1] < 0, values[..., 1:2], values[..., 2:3])


def vote(values: np.ndarray) -> np.ndarray:
    """A discriminant per pair of classes votes. A class that wins all its votes gets about 1; margins break ties."""
    n_classes = (1 + math.isqrt(1 + 8 * values.shape[-1])) // 2
    identity = np.eye(n_classes)
    contests = np.array([identity[second] - identity[first] for first, second in combinations(range(n_classes), 2)])
    return (np.sign(values) + np.tanh(values) / n_classes) @ contests / n_classes


READOUTS: dict[Readout, Callable[[np.ndarray], np.ndarray]] = {"linear": np.asarray, "gate": gate, "vote": vote}


def decide(outputs: np.ndarray) -> np.ndarray:
    """The index of the class, for a single control value or an output per class."""
    return (outputs[..., 0] > 0).astype(int) if outputs.shape[-1] == 1 else outputs.argmax(axis=-1)
