"""A 128 by 64 picture, drawn with rectangles and bitmaps only, so that it is exact to the pixel."""

from typing import Literal

from PIL import Image

from .lettering import Face, lettered

WIDTH, HEIGHT = 128, 64
DIGIT_WIDTH, DIGIT_HEIGHT, DIGIT_GAP = 24, 32, 4

_STROKE = 6
_RIGHT, _MIDDLE, _BOTTOM = DIGIT_WIDTH - _STROKE, (DIGIT_HEIGHT - _STROKE) // 2, DIGIT_HEIGHT
_HALF = _MIDDLE + _STROKE
_STEM = (DIGIT_WIDTH - _STROKE) // 2
_SEGMENTS = {  # lettered as on any seven-segment display: x, y, width, height
    "a": (0, 0, DIGIT_WIDTH, _STROKE),
    "b": (_RIGHT, 0, _STROKE, _HALF),
    "c": (_RIGHT, _MIDDLE, _STROKE, _HALF),
    "d": (0, _BOTTOM - _STROKE, DIGIT_WIDTH, _STROKE),
    "e": (0, _MIDDLE, _STROKE, _HALF),
    "f": (0, 0, _STROKE, _HALF),
    "g": (0, _MIDDLE, DIGIT_WIDTH, _STROKE),
    # A 1 has a stem, a sloping flag and a foot, or 111 would be three bars like a pause sign.
    "s": (_STEM, 0, _STROKE, DIGIT_HEIGHT),
    "t": (_STEM - 3, 2, 3, _STROKE + 1),
    "u": (_STEM - 7, 5, 4, _STROKE),
    "v": (2, _BOTTOM - _STROKE, DIGIT_WIDTH - 4, _STROKE),
}
_DIGITS = "abcdef stuv abdeg abcdg bcfg acdfg acdefg abc abcdefg abcdfg".split()  # noqa: SIM905
_MOST_FRAMED_BOXES = 12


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
        """A row right across, of which some are solid. Of many, the others are only dashes."""
        is_crowded = count > _MOST_FRAMED_BOXES
        gap = 1 if is_crowded else 3
        for index in range(count):
            left = index * (WIDTH + gap) // count
            width = (index + 1) * (WIDTH + gap) // count - gap - left
            if index in lit:
                self.fill(left, y, width, height)
            elif is_crowded:
                self.fill(left, y + height - 1, width, 1)
            else:
                self.frame(left, y, width, height)
