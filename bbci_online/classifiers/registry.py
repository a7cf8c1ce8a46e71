"""The classifiers that `--classifier` and the console offer."""

from bbci_online.classifiers.base import LinearClassifier
from bbci_online.classifiers.lda import ShrinkageLDA
from bbci_online.classifiers.machines import LinearProgrammingMachine, RegularisedFisher, SparseFisher
from bbci_online.errors import unknown

CLASSIFIERS: dict[str, type[LinearClassifier]] = {
    "lda": ShrinkageLDA,
    "rfd": RegularisedFisher,
    "sfd": SparseFisher,
    "lpm": LinearProgrammingMachine,
}
SPARSE = ("sfd", "lpm")


def make_classifier(name: str) -> LinearClassifier:
    key = "lda" if name == "rlda" else name
    if key not in CLASSIFIERS:
        raise unknown("classifier", name, CLASSIFIERS)
    return CLASSIFIERS[key]()
