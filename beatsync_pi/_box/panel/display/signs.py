"""The large shapes, each in a square as high as the digits."""

import math

from beatsync_pi._box.panel.status import Mode

from .canvas import DIGIT_HEIGHT, Canvas

SIDE = DIGIT_HEIGHT


def draw_mode(canvas: Canvas, x: int, y: int, mode: Mode) -> None:
    if mode is Mode.WAITING:
        _fermata(canvas, x, y)
    elif mode is Mode.HOLDING:  # two bars, lying down so as not to read as digits
        for top in (y + SIDE // 8, y + SIDE * 5 // 8):
            canvas.fill(x, top, SIDE, SIDE // 4)
    else:
        filled = {Mode.LOCKED: SIDE, Mode.UNSURE: SIDE // 2, Mode.COASTING: 0}[mode]
        canvas.frame(x, y, SIDE, SIDE, thickness=2)
        canvas.fill(x, y + SIDE - filled, SIDE, filled)


def draw_arrow(canvas: Canvas, x: int, y: int, *, backwards: bool) -> None:
    for along in range(SIDE):
        half = SIDE // 6 if along < SIDE // 2 else SIDE - along
        canvas.fill(
            x + (SIDE - 1 - along if backwards else along), y + SIDE // 2 - half, 1, 2 * half
        )


def _fermata(canvas: Canvas, x: int, y: int) -> None:
    """An arch over a dot, as a score marks a held note."""
    middle, base = x + SIDE // 2, y + SIDE - 4
    _dome(canvas, middle, base, SIDE // 2, SIDE - 8, lit=True)
    _dome(canvas, middle, base, SIDE // 2 - 4, SIDE - 14, lit=False)
    canvas.fill(middle - 3, base - 10, 6, 10)
    canvas.fill(middle - 5, base - 8, 10, 6)


def _dome(canvas: Canvas, middle: int, base: int, radius: int, height: int, *, lit: bool) -> None:
    for row in range(height):
        half = round(radius * math.sqrt(1 - ((row + 0.5) / height) ** 2))
        canvas.fill(middle - half, base - 1 - row, 2 * half, 1, lit=lit)
