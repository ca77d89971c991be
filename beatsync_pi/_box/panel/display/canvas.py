"""A 128 by 64 picture, drawn with rectangles and bitmaps only, so that it is exact to the pixel."""

from typing import Literal

from PIL import Image

from .lettering import Face, lettered

WIDTH, HEIGHT = 128, 64
DIGIT_WIDTH, DIGIT_HEIGHT, DIGIT_GAP = 24, 36, 4

_STROKE = 6
_RIGHT, _MIDDLE, _BOTTOM = DIGIT_WIDTH - _STROKE, (DIGIT_HEIGHT - _STROKE) // 2, DIGIT_HEIGHT
_HALF = _MIDDLE + _STROKE
_SEGMENTS = {  # lettered as on any seven-segment display: x, y, width, height
    "a": (0, 0, DIGIT_WIDTH, _STROKE),
    "b": (_RIGHT, 0, _STROKE, _HALF),
    "c": (_RIGHT, _MIDDLE, _STROKE, _HALF),
    "d": (0, _BOTTOM - _STROKE, DIGIT_WIDTH, _STROKE),
    "e": (0, _MIDDLE, _STROKE, _HALF),
    "f": (0, 0, _STROKE, _HALF),
    "g": (0, _MIDDLE, DIGIT_WIDTH, _STROKE),
}
_DIGITS = ("abcdef", "bc", "abdeg", "abcdg", "bcfg", "acdfg", "acdefg", "abc", "abcdefg", "abcdfg")


class Canvas:
    def __init__(self) -> None:
        self.image = Image.new("1", (WIDTH, HEIGHT))

    def fill(self, x: int, y: int, width: int, height: int, *, lit: bool = True) -> None:
        self.image.paste(255 * lit, (x, y, x + width, y + height))

    def frame(self, x: int, y: int, width: int, height: int, thickness: int = 1) -> None:
        self.fill(x, y, width, height)
        inside = (x + thickness, y + thickness, width - 2 * thickness, height - 2 * thickness)
        self.fill(*inside, lit=False)

    def text(
        self,
        x: int,
        y: int,
        text: str,
        face: Face,
        align: Literal["left", "centre", "right"] = "left",
        *,
        lit: bool = True,
    ) -> None:
        mask = lettered(text, face)
        shift = {"left": 0, "centre": mask.width // 2, "right": mask.width}[align]
        self.image.paste(255 * lit, (x - shift, y), mask)

    def number(self, right: int, y: int, value: int) -> None:
        """In the tallest digits."""
        for place, digit in enumerate(reversed(str(value))):
            x = right - DIGIT_WIDTH - place * (DIGIT_WIDTH + DIGIT_GAP)
            for segment in _DIGITS[int(digit)]:
                left, top, width, height = _SEGMENTS[segment]
                self.fill(x + left, y + top, width, height)

    def boxes(self, y: int, height: int, count: int, lit: range) -> None:
        """A row right across, of which some are solid."""
        gap = 3
        for index in range(count):
            left = index * (WIDTH + gap) // count
            width = (index + 1) * (WIDTH + gap) // count - gap - left
            (self.fill if index in lit else self.frame)(left, y, width, height)
