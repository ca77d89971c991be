"""The song that the box is on, kept through a restart or a power cut."""

import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from .durable import write_durably
from .formats import BadFileError, Format, read_text
from .set_list import MOST_SONGS
from .values import text, whole


@dataclass(frozen=True)
class Bookmark:
    name: Annotated[str, text]
    number: Annotated[int, whole(1, MOST_SONGS)]  # tells songs of one name apart


BOOKMARK = Format(".bookmark.toml", "bookmark", Bookmark)


def load_bookmark(folder: Path) -> Bookmark | None:
    path = folder / BOOKMARK.file_name
    try:
        return BOOKMARK.parse(read_text(path).text, path)
    except BadFileError:
        return None


def store_bookmark(folder: Path, bookmark: Bookmark) -> None:
    """Waits for the card. One that is full or read-only only forgets the place."""
    name = json.dumps(bookmark.name, ensure_ascii=False)
    content = f"version = 1\nname = {name}\nnumber = {bookmark.number}\n"
    with suppress(OSError):
        write_durably(folder / BOOKMARK.file_name, content.encode())
