"""Text that is too long for its place keeps its height, and is shown a page at a time.

Scrolling would send a frame over the bus for every step. A page costs one.
"""

from functools import lru_cache
from typing import NamedTuple

from .lettering import NARROW, TALL_FACES, Face


class Page(NamedTuple):
    face: Face
    lines: tuple[str, ...]


@lru_cache(maxsize=32)
def paginate(text: str, width: int, rows: int = 1) -> tuple[Page, ...]:
    """In the widest face that breaks no word and needs no more pages than the narrowest."""
    words = text.split()
    faces = [face for face in TALL_FACES if all(face.width(word) <= width for word in words)]
    return min((_pages(face, text, width, rows) for face in faces or [NARROW]), key=len)


def _pages(face: Face, text: str, width: int, rows: int) -> tuple[Page, ...]:
    lines = face.wrap(text, width) or [""]
    return tuple(Page(face, tuple(lines[at : at + rows])) for at in range(0, len(lines), rows))
