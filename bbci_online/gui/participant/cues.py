"""The views of the tasks without feedback."""

import math

from bbci_online.gui.participant.canvas import BAD, DIM, GOOD, INK, PANEL, TARGET, Canvas
from bbci_online.tasks.base import Phase
from bbci_online.tasks.calibration import CueSnapshot
from bbci_online.tasks.rest import EYES_CLOSED, RestSnapshot
from bbci_online.tasks.tapping import TappingSnapshot

_DIRECTIONS = {"left": -1 + 0j, "right": 1 + 0j, "foot": 1j, "feet": 1j, "tongue": -1j}
# Centred on the cross, so that it does not draw the gaze to one side.
_ARROW = (-150 - 55j, 30 - 55j, 30 - 125j, 170 + 0j, 30 + 125j, 30 + 55j, -150 + 55j)
_PACE_TOLERANCE = 0.2


def draw_cue(canvas: Canvas, screen: CueSnapshot) -> None:
    direction = _DIRECTIONS.get((screen.cue or "").casefold())
    if screen.phase is Phase.READY:
        canvas.text(0, 330, "Imagine the movement for as long as its cue shows. Do not move.", 40, DIM)
    if screen.phase not in (Phase.TRIAL, Phase.AFTER):
        return
    if screen.cue and direction is None:
        canvas.text(0, 0, screen.cue, 130)
    elif screen.cue and screen.style == "letters":
        canvas.text(0, 0, screen.cue[0].upper(), 260)
    elif direction and screen.style == "rhomboid":
        centre = complex(520 * screen.rhomboid[0], 260 * screen.rhomboid[1])
        corners = [centre + 110 * direction * 1j**turn for turn in range(4)]
        tip = [corners[0], (corners[0] + corners[1]) / 2, centre, (corners[0] + corners[3]) / 2]
        canvas.polygon([(point.real, point.imag) for point in corners], PANEL, DIM)
        canvas.polygon([(point.real, point.imag) for point in tip], GOOD)
    else:
        if direction:
            canvas.polygon([((point * direction).real, (point * direction).imag) for point in _ARROW], TARGET)
        canvas.cross(0, 0, 36, INK, 8)


def draw_rest(canvas: Canvas, screen: RestSnapshot) -> None:
    if screen.phase is Phase.READY:
        eyes = "At a beep, close or open your eyes." if screen.alternates else "Keep your eyes on the cross."
        canvas.text(0, 330, f"Sit still and relax. {eyes}", 40, DIM)
    elif screen.eyes == EYES_CLOSED:
        canvas.text(0, 0, "Close your eyes until the next beep", 70)
    elif screen.phase is Phase.TRIAL:
        canvas.cross(0, 0, 36, INK, 8)


def draw_pace(canvas: Canvas, screen: TappingSnapshot, y: float) -> None:
    """The dot lies in the frame while the pace is right."""
    canvas.line([(-300, y), (300, y)], PANEL, 8)
    canvas.box(0, y, 600 * _PACE_TOLERANCE / 0.6, 44, None, DIM)
    canvas.text(-390, y, "too slow", 28, DIM)
    canvas.text(390, y, "too fast", 28, DIM)
    if screen.actual_per_min:
        error = max(-0.6, min(0.6, math.log(screen.actual_per_min / screen.taps_per_min)))
        canvas.disc(500 * error, y, 14, GOOD if abs(error) <= _PACE_TOLERANCE else BAD)


def draw_tapping(canvas: Canvas, screen: TappingSnapshot) -> None:
    if screen.phase is Phase.READY:
        canvas.text(0, 280, "Press F with your left index finger and J with your right,", 40, DIM)
        canvas.text(0, 340, f"in any order, about once every {60 / screen.taps_per_min:.1f} seconds.", 40, DIM)
    elif screen.phase is Phase.TRIAL:
        canvas.cross(0, 0, 36, INK, 8)
        draw_pace(canvas, screen, 130)
        canvas.text(0, 210, "F  {}      J  {}".format(*screen.counts), 28, DIM)
