"""Which view draws which snapshot, and what all views share."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from bbci_online.gui.participant import cues, games, spellers
from bbci_online.gui.participant.canvas import DIM, Canvas
from bbci_online.session.controls import PAUSED
from bbci_online.tasks.base import Phase, Snapshot
from bbci_online.tasks.basket import BasketSnapshot
from bbci_online.tasks.calibration import CueSnapshot
from bbci_online.tasks.cursor import CursorSnapshot
from bbci_online.tasks.radial import RadialSnapshot
from bbci_online.tasks.rest import RestSnapshot
from bbci_online.tasks.spelling.speller import SpellerSnapshot
from bbci_online.tasks.tapping import CrossSnapshot, TappingSnapshot

VIEWS: dict[type[Snapshot], Callable[[Canvas, Any], None]] = {
    CueSnapshot: cues.draw_cue,
    RestSnapshot: cues.draw_rest,
    TappingSnapshot: cues.draw_tapping,
    CursorSnapshot: games.draw_cursor,
    BasketSnapshot: games.draw_basket,
    RadialSnapshot: games.draw_radial,
    CrossSnapshot: games.draw_cross,
    SpellerSnapshot: spellers.draw_speller,
}
_GLIDING = ("position", "fallen", "point", "rhomboid")


def _between(start: Any, stop: Any, share: float) -> Any:
    if isinstance(stop, tuple):
        return tuple(_between(*pair, share) for pair in zip(start, stop, strict=True))
    return start + share * (stop - start)


def glide(previous: Snapshot | None, current: Snapshot, share: float) -> Snapshot:
    """What moves is drawn part of the way from the step before, so that 25 steps a second look smooth."""
    if share >= 1 or previous is None or type(previous) is not type(current) or previous.phase is not current.phase:
        return current
    moved = {
        name: _between(getattr(previous, name), getattr(current, name), share)
        for name in _GLIDING
        if hasattr(current, name)
    }
    if (before := getattr(previous, "arrow", None)) and (arrow := getattr(current, "arrow", None)):
        angle = arrow.angle - (1 - share) * ((arrow.angle - before.angle) % 6)
        moved["arrow"] = replace(arrow, angle=angle, length=_between(before.length, arrow.length, share))
    return replace(current, **moved)


def draw(canvas: Canvas, screen: Snapshot | None, held: str | None) -> None:
    if held or screen is None:
        canvas.text(0, 0, "Pause" if held == PAUSED else "One moment, please" if held else "Please relax", 70, DIM)
        return
    VIEWS[type(screen)](canvas, screen)
    if screen.phase in (Phase.READY, Phase.BREAK):
        canvas.text(0, -50, "Get ready" if screen.phase is Phase.READY else "Take a break", 80)
        canvas.text(0, 70, str(math.ceil(screen.countdown_s) or ""), 70, DIM)
    elif screen.phase is Phase.DONE:
        canvas.text(0, 0, "Done. Thank you!", 80)
