"""Text from luma's bitmap fonts, which look the same on every machine."""

from bisect import bisect
from functools import cache, lru_cache
from typing import NamedTuple

from anyascii import anyascii
from luma.core.legacy.font import CP437_FONT, LCD_FONT
from PIL import Image

_ROWS = 8
_SPACE_COLUMNS = 2
_MOST_LETTERS = 200  # more than a screen holds
_ELLIPSIS = ".."
_FONTS = {False: LCD_FONT, True: CP437_FONT}


class Face(NamedTuple):
    bold: bool
    wide: int  # pixels to each of the font's
    tall: int

    @property
    def height(self) -> int:
        return _ROWS * self.tall

    def width(self, text: str) -> int:
        return len(_columns(text, self.bold)) * self.wide

    def cut(self, text: str, width: int) -> str:
        if self.width(text) <= width:
            return text
        fits = bisect(range(len(text)), width, key=lambda n: self.width(text[:n] + _ELLIPSIS)) - 1
        return text[: max(fits, 0)].rstrip() + _ELLIPSIS

    def wrap(self, text: str, width: int) -> list[str]:
        """Breaks at spaces, and within a word only if it is wider than a line."""
        lines: list[str] = []
        for word in text.split():
            if lines and self.width(f"{lines[-1]} {word}") <= width:
                lines[-1] += f" {word}"
                continue
            lines.append("")
            for letter in word:
                if self.width(lines[-1] + letter) > width:
                    lines.append("")
                lines[-1] += letter
        return lines


SMALL = Face(bold=False, wide=1, tall=1)
BOLD = Face(bold=True, wide=1, tall=1)
NARROW = Face(bold=True, wide=1, tall=2)
MEDIUM = Face(bold=False, wide=2, tall=2)
LARGE = Face(bold=True, wide=2, tall=2)
TALL_FACES = (LARGE, MEDIUM, NARROW)  # of one height, and the widest first
POINTER = "\x10"  # a triangle, in the bold faces


def widest_face(text: str, width: int) -> Face:
    return next((face for face in TALL_FACES if face.width(text) <= width), NARROW)


@lru_cache(maxsize=16)
def latin(text: str) -> str:
    """Accents are dropped and other scripts spelt in Latin letters, which is all the fonts have."""
    spelt = "".join(each if each.isprintable() else " " for each in anyascii(text))
    return " ".join(spelt.split())[:_MOST_LETTERS]


@lru_cache(maxsize=64)
def lettered(text: str, face: Face) -> Image.Image:
    """A mask. `text` must be printable ASCII, or POINTER."""
    columns = _columns(text, face.bold) or b"\0"
    on_its_side = Image.frombytes("1", (_ROWS, len(columns)), columns)
    upright = on_its_side.transpose(Image.Transpose.ROTATE_90)
    return upright.resize((upright.width * face.wide, face.height), Image.Resampling.NEAREST)


def _columns(text: str, bold: bool) -> bytes:
    """A byte is a column, with the top pixel in its lowest bit."""
    return b"\0".join(_glyph(character, bold) for character in text)


@cache
def _glyph(character: str, bold: bool) -> bytes:
    return bytes(_FONTS[bold][ord(character)]).strip(b"\0") or bytes(_SPACE_COLUMNS)
