"""The tasks by name. Each has its defaults in `paradigms/NAME.yaml`."""

from bbci_online.tasks.base import Task
from bbci_online.tasks.basket import Basket
from bbci_online.tasks.calibration import CalibrationTask
from bbci_online.tasks.cursor import PositionCursor, RateCursor
from bbci_online.tasks.rest import Rest

TASKS: dict[str, type[Task]] = {
    "rest": Rest,
    "calibration": CalibrationTask,
    "cursor-rate": RateCursor,
    "cursor-position": PositionCursor,
    "basket": Basket,
}
