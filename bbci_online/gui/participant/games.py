"""The views of the cursors, the basket game and the readiness cross."""

import math

from bbci_online.eeg.markers import HIT, TIMEOUT
from bbci_online.gui.participant.canvas import BACKGROUND, BAD, DIM, GOOD, INK, PANEL, TARGET, Canvas, Point
from bbci_online.gui.participant.cues import draw_pace, draw_tapping
from bbci_online.tasks.base import Phase
from bbci_online.tasks.basket import MIDDLE, MIDDLE_REACH, BasketSnapshot
from bbci_online.tasks.cursor import CursorSnapshot
from bbci_online.tasks.feedback import FeedbackSnapshot
from bbci_online.tasks.radial import RadialSnapshot
from bbci_online.tasks.tapping import CrossSnapshot

_REACH = 580


def _field(
    canvas: Canvas, screen: FeedbackSnapshot, name: str, x: float, y: float, width: float, height: float
) -> None:
    is_hit, is_chosen = screen.outcome == HIT, name == screen.chosen
    fill = (GOOD if is_hit else BAD) if is_chosen else TARGET if name == screen.target else PANEL
    canvas.box(x, y, width, height, fill, INK if name == screen.target else None)
    if is_chosen:
        canvas.outcome(x, y - (120 if height > 300 else 0), is_hit)
    elif name != MIDDLE:
        canvas.text(x, y, name, 44, INK if name == screen.target else DIM, width - 24)


def _tally(canvas: Canvas, screen: FeedbackSnapshot, x: float = 0) -> None:
    if screen.outcome == TIMEOUT:
        canvas.text(x, -410, "Time is up", 36, BAD)
    else:
        canvas.text(x, -410, f"Hits: {screen.hits}", 36, DIM)


def _instruct(canvas: Canvas, screen: FeedbackSnapshot, text: str) -> None:
    if screen.phase is Phase.READY:
        canvas.text(0, 220, text, 40, DIM)


def draw_pointer(canvas: Canvas, x: float, y: float, active: bool) -> None:
    """A dot while it is held, and a cross once it counts."""
    if active:
        canvas.cross(x, y, 42, BACKGROUND, 22)
        canvas.cross(x, y, 42, INK, 12)
    else:
        canvas.disc(x, y, 20, DIM)


def draw_cursor(canvas: Canvas, screen: CursorSnapshot) -> None:
    for name, side in zip(screen.fields, (-1, 1), strict=True):
        _field(canvas, screen, name, side * (_REACH + 100), 0, 200, 700)
    _tally(canvas, screen)
    _instruct(canvas, screen, "Steer the cross to the bright field.")
    if screen.phase is Phase.TRIAL and screen.centre is not None and not screen.active:
        canvas.box(0, 0, 2 * screen.centre * _REACH, 160, None, DIM)
        canvas.text(0, 130, "Relax to bring the dot here", 34, DIM)
    if screen.target:
        draw_pointer(canvas, screen.position * _REACH, 0, screen.active)


def draw_basket(canvas: Canvas, screen: BasketSnapshot) -> None:
    outer = (1 + MIDDLE_REACH) / 2
    for name, x, width in zip(
        screen.fields, (-outer, 0, outer), (1 - MIDDLE_REACH, 2 * MIDDLE_REACH, 1 - MIDDLE_REACH), strict=True
    ):
        _field(canvas, screen, name, 720 * x, 360, 720 * width - 12, 120)
    _tally(canvas, screen, -660)
    _instruct(canvas, screen, "Steer the falling ball into the bright field.")
    if screen.target:
        canvas.disc(720 * screen.position, -380 + 648 * min(1.0, screen.fallen), 32, INK if screen.active else DIM)


def draw_radial(canvas: Canvas, screen: RadialSnapshot) -> None:
    radius = 270
    canvas.disc(0, 0, radius, None, PANEL)
    for name, direction in zip(screen.fields, screen.directions, strict=True):
        _field(canvas, screen, name, (radius + 170) * direction.real, -(radius + 90) * direction.imag, 220, 130)
    _tally(canvas, screen, -660)
    if screen.target:
        draw_pointer(canvas, radius * screen.point.real, -radius * screen.point.imag, screen.active)


def draw_cross(canvas: Canvas, screen: CrossSnapshot) -> None:
    def place(point: Point) -> Point:
        return 600 * math.tanh(point[0] / 2), -40 - 360 * math.tanh(point[1] / 2)

    if screen.phase is not Phase.TRIAL:
        draw_tapping(canvas, screen)
        return
    for side, name, colour in ((-1, "left", TARGET), (1, "right", BAD)):
        canvas.box(side * 330, -230, 600, 380, PANEL)
        canvas.text(side * 540, -380, name, 40, colour)
    for side, trace in screen.traces[-20:]:
        points = [place(point) for point in trace]
        canvas.line(points, (TARGET, BAD)[side], 3)
        if side:
            canvas.box(*points[-1], 14, 14, BAD)
        else:
            canvas.disc(*points[-1], 8, None, TARGET)
    draw_pointer(canvas, *place(screen.point), True)
    draw_pace(canvas, screen, 390)
