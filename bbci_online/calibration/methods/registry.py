"""The methods that `--method` and the console offer."""

from collections.abc import Callable
from dataclasses import dataclass

from bbci_online.calibration.learnt import Learnt
from bbci_online.calibration.methods import auto, committees, plain, searched
from bbci_online.calibration.problem import Problem
from bbci_online.errors import unknown


@dataclass(frozen=True)
class Method:
    summary: str
    learn: Callable[[Problem], Learnt] | None = None
    """None where the method does not learn from cued trials."""
    many_classes: bool = False
    uses_groups: bool = False
    motor_only: bool = False
    """Keeps to motor channels and rhythms, so that gaze cannot earn the score."""


METHODS = {
    "auto": Method("several simple decoders and a prior from other people, combined", auto.auto, motor_only=True),
    "csp": Method("Common Spatial Patterns on all channels", plain.csp),
    "cspp": Method("CSP patches, for few trials", searched.patches),
    "cspp+csp": Method("CSP patches beside CSP", searched.patches_and_csp),
    "laplacian": Method("fixed small Laplacians", plain.laplacian),
    "car": Method("the common average reference", plain.common_average),
    "scsp": Method("stationary CSP, against drifting sources", searched.stationary),
    "divcsp": Method("divergence CSP, against artifacts", searched.divergence),
    "icsp": Method("invariant CSP, against a recorded disturbance", searched.invariant),
    "cssp": Method("CSP that also learns a frequency filter", searched.spatio_spectral),
    "spoc": Method("power that follows two classes, or a target channel", plain.spoc),
    "ensemble-csp": Method("a classifier per file or condition, averaged", committees.ensemble, uses_groups=True),
    "two-step-csp": Method("the condition first, then the class", committees.two_step, uses_groups=True),
    "ovr": Method("three to six classes, each against the rest", committees.one_versus_rest, many_classes=True),
    "sim": Method("three to six classes, diagonalised together", committees.simultaneous, many_classes=True),
    "pairwise": Method("three to six classes, by a vote of all pairs", committees.pairwise, many_classes=True),
    "starter": Method("left against right hand, from unlabelled EEG", motor_only=True),
    "readiness": Method("the readiness potential before key presses"),
}


def find_method(name: str) -> Method:
    if name not in METHODS:
        raise unknown("method", name, METHODS)
    return METHODS[name]
