"""The tasks by name. `paradigms/NAME.yaml`, where it exists, holds the defaults."""

from bbci_online.tasks.base import Task
from bbci_online.tasks.basket import Basket
from bbci_online.tasks.calibration import CalibrationTask
from bbci_online.tasks.cursor import PositionCursor, RateCursor, TimedCursor
from bbci_online.tasks.rest import Rest
from bbci_online.tasks.spelling.spellers import BayesSpeller, HexOSpell, Typewriter
from bbci_online.tasks.tapping import ReadinessCross, Tapping

TASKS: dict[str, type[Task]] = {
    "rest": Rest,
    "eyes": Rest,
    "calibration": CalibrationTask,
    "cursor-rate": RateCursor,
    "cursor-position": PositionCursor,
    "basket": Basket,
    "cursor-timed": TimedCursor,
    "bayes-speller": BayesSpeller,
    "typewriter": Typewriter,
    "hex-o-spell": HexOSpell,
    "tapping": Tapping,
    "readiness-cross": ReadinessCross,
}
