"""The views of the spellers."""

import cmath
import math
from collections.abc import Sequence

from bbci_online.gui.participant.canvas import BACKGROUND, BAD, DIM, GOOD, INK, PANEL, TARGET, Canvas
from bbci_online.gui.participant.games import draw_pointer
from bbci_online.tasks.base import Phase
from bbci_online.tasks.spelling.speller import Arrow, SpellerSnapshot
from bbci_online.tasks.spelling.symbols import agreeing

_SHOWN_CHARACTERS = 40
_REACH = 165
_COLUMNS, _CELL = 7, 76
_LIKELY = 0.08
_PROMPTS = {
    "checking": "Still there? Steer to the bright side to go on.",
    "resting": "Resting. To go on, steer to the bright side again and again.",
    "finishing": "To finish, steer to the bright side. To go on spelling, steer away from it.",
}


def _shown(symbol: str) -> str:
    """ß has no single capital that every font has."""
    return "\N{OPEN BOX}" if symbol == " " else symbol.upper() if len(symbol) == len(symbol.upper()) == 1 else symbol


def _draw_text(canvas: Canvas, screen: SpellerSnapshot) -> None:
    first = max(0, len(screen.text) - _SHOWN_CHARACTERS + (10 if screen.goal else 1))
    right = agreeing(screen.text, screen.goal or screen.text)
    canvas.box(0, -365, 1540, 140, PANEL)
    for index, character in enumerate((screen.goal or "")[first : first + _SHOWN_CHARACTERS]):
        canvas.text(-735 + 37.5 * index, -400, _shown(character).replace("\N{OPEN BOX}", " "), 38, DIM)
    y = -335 if screen.goal else -365
    for index, character in enumerate(screen.text[first:]):
        is_wrong, x = first + index >= right, -735 + 37.5 * index
        canvas.text(x, y, " " if character == " " else _shown(character), 42, BAD if is_wrong else INK)
        if is_wrong:
            canvas.line([(x - 17, y), (x + 17, y)], BAD, 3)
    x = -735 + 37.5 * len(screen.text[first:])
    canvas.line([(x - 14, y + 22), (x + 14, y + 22)], GOOD, 5)


def _draw_group(canvas: Canvas, screen: SpellerSnapshot, group: Sequence[str], x: float, on_bright: bool) -> None:
    """In reading order. Commands take two cells, and the likely symbols stand out."""
    columns = _COLUMNS if len(group) <= 50 else 11
    rows: list[list[str]] = [[]]
    for symbol in group:
        if sum(min(2, len(item)) for item in (*rows[-1], symbol)) > columns:
            rows.append([])
        rows[-1].append(symbol)
    cell = _CELL * _COLUMNS / columns
    for number, row in enumerate(rows):
        left = x - cell * sum(min(2, len(item)) for item in row) / 2
        for symbol in row:
            width, is_likely = cell * min(2, len(symbol)), screen.likelihoods.get(symbol, 1) >= _LIKELY
            size = cell * (0.52 if len(symbol) > 1 else 0.86 if is_likely else 0.6)
            colour = BACKGROUND if on_bright else INK if is_likely else DIM
            canvas.text(
                left + width / 2, 60 + cell * (number - (len(rows) - 1) / 2), _shown(symbol), size, colour, width - 6
            )
            left += width


def _draw_sides(canvas: Canvas, screen: SpellerSnapshot) -> None:
    is_spelling = screen.mode == "spelling"
    for side, x in enumerate((-490, 490)):
        is_chosen = is_spelling and screen.chosen == side
        is_prompted = not is_spelling and screen.prompt == side and screen.phase is Phase.TRIAL
        fill = GOOD if is_chosen else TARGET if is_prompted else PANEL
        canvas.box(x, 80, 560, 700 if is_spelling else 480, fill, INK if is_prompted else None)
        if is_spelling and len(screen.groups) == 2:
            _draw_group(canvas, screen, screen.groups[side], x, is_chosen)
        # What to imagine for this side.
        if is_spelling:
            canvas.text(x, 400, screen.sides[side], 34, BACKGROUND if is_chosen else GOOD, 500)
        else:
            canvas.text(x, 80, screen.sides[side], 60, INK if is_prompted else DIM, 500)
    if screen.mode != "spelling":
        canvas.text(0, -228, _PROMPTS[screen.mode], 42)
        passed, needed = screen.passed
        for number in range(needed):
            canvas.disc(44 * (number - (needed - 1) / 2), 240, 13, GOOD if number < passed else None, DIM)
    draw_pointer(canvas, screen.position * _REACH, 80, screen.active)


def _draw_hexagons(canvas: Canvas, screen: SpellerSnapshot, arrow: Arrow) -> None:
    def at(origin: complex, distance: float, sectors: float) -> tuple[float, float]:
        point = origin + cmath.rect(distance, (sectors / 6 - 0.25) * 2 * math.pi)
        return point.real, point.imag

    middle = 80j
    for sector, group in enumerate(screen.groups):
        centre, is_aimed = complex(*at(middle, 240, sector)), round(arrow.angle) % 6 == sector
        canvas.polygon(
            [at(centre, 132, corner + 0.5) for corner in range(6)],
            TARGET if is_aimed else PANEL,
            INK if is_aimed else None,
        )
        for number, symbol in enumerate(group):
            spot = at(centre, 72 * (len(group) > 1), 1.2 * number)
            canvas.text(*spot, _shown(symbol), 100 if len(group) == 1 else 50, INK, 190 if len(group) == 1 else 84)
    tip = complex(*at(middle, 50 + 70 * arrow.length, arrow.angle))
    colour = INK if screen.active else DIM
    canvas.line([at(middle, 0, 0), at(tip, -14, arrow.angle)], colour, 14)
    canvas.polygon([at(tip, 8, arrow.angle), at(tip, 34, arrow.angle + 2.4), at(tip, 34, arrow.angle - 2.4)], colour)
    canvas.text(-590, 80, f"{screen.sides[0]}: turn", 38, DIM, 360)
    canvas.text(590, 80, f"{screen.sides[1]}: choose", 38, DIM, 360)


def draw_speller(canvas: Canvas, screen: SpellerSnapshot) -> None:
    _draw_text(canvas, screen)
    if screen.phase is Phase.READY and screen.mode == "spelling":
        left, right = screen.sides
        turning = f"Turn the arrow to your letter with '{left}', then choose with '{right}'."
        canvas.text(
            0, 330, turning if screen.arrow else "Steer to the side with your letter, again and again.", 40, DIM
        )
    if screen.phase not in (Phase.TRIAL, Phase.AFTER):
        return
    if screen.arrow:
        _draw_hexagons(canvas, screen, screen.arrow)
    else:
        _draw_sides(canvas, screen)
