"""What a run consists of."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from bbci_online.decoding.decoder import Decoder
from bbci_online.session.coach import Coach
from bbci_online.tasks.base import Task


@dataclass(frozen=True)
class Plan:
    """With neither task nor decoder, it only records."""

    task: Task | None = None
    decoder: Decoder | None = None
    coach: Coach | None = None
    cue_classes: Mapping[str, str] = field(default_factory=dict)
    """Class by marker key, where the task follows a marker stream."""
    press_classes: Mapping[str, str] = field(default_factory=dict)
    duration_s: float = math.inf
    patience_s: float = math.inf
    """How long a task waits for a usable signal before it gives up."""
    hurry: bool = False
    publish_text: bool = False
