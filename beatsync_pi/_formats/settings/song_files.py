"""The charts and learnt songs that set lists name, which are all in one folder."""

import unicodedata
from contextlib import suppress
from pathlib import Path

from beatsync_pi._engine.errors import UserError

from .values import shown, text

SONGS = "songs"


def file_name(value: object) -> str:
    """Reads a name that cannot lead out of the folder."""
    name = text(value)
    if name.lower().startswith((f"{SONGS}/", f"{SONGS}\\")):
        name = name[len(SONGS) + 1 :]
    if not name or name.startswith(".") or "/" in name or "\\" in name:
        raise UserError(f"must be the name of a file in the folder {SONGS}, not {shown(value)}")
    return name


def song_file(folder: Path, name: str) -> Path:
    """In any letter case, and with accents as a Mac stores them; or else where it would be."""
    usual = folder / SONGS / file_name(name)
    with suppress(OSError):
        if not usual.exists():
            alike = (path for path in usual.parent.iterdir() if same_name(path.name, usual.name))
            return min(alike, default=usual)
    return usual


def same_name(one: str, other: str) -> bool:
    return folded(one) == folded(other)


def folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
