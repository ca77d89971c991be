"""Storing, listing and removing the files in `songs/`. The caller has checked what they hold."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from enum import StrEnum
from itertools import count
from pathlib import Path
from typing import NamedTuple

from beatsync_pi._engine.errors import UserError

from .durable import sync_folder, write_durably
from .folder import SET_LIST
from .formats import BadFileError, read_text
from .set_lists import list_set_lists
from .song_files import SONGS, folded, song_file
from .values import shown

MOST_FILES = 1000
ROOM_MB = 100  # well within what the takes leave free

_LONGEST_TITLE_BYTES = 120
_UNSAFE = '/\\:*?"<>|'  # on some system that a file may be copied to
_ENDING = re.compile(r"\.(midi?|smf|learnt)\Z", re.IGNORECASE)


class SongFileKind(StrEnum):
    """The values are the keys in a set list."""

    CHART = "chart"
    LEARNT = "learnt"


class SongFile(NamedTuple):
    name: str
    kind: SongFileKind
    size_bytes: int


class SongFileUse(NamedTuple):
    set_list: str
    song: str


def list_song_files(folder: Path) -> list[SongFile]:
    """By name. One that was copied in is taken for a learnt song unless it is named as MIDI is."""
    files = []
    with suppress(OSError):
        for path in (folder / SONGS).iterdir():
            with suppress(OSError):
                if path.is_file() and path.name.isprintable() and not path.name.startswith("."):
                    is_midi = path.suffix.lower() in (".mid", ".midi", ".smf")
                    kind = SongFileKind.CHART if is_midi else SongFileKind.LEARNT
                    files.append(SongFile(path.name, kind, path.stat().st_size))
    return sorted(files, key=lambda file: folded(file.name))


def store_song_file(
    folder: Path, kind: SongFileKind, title: str, content: bytes, replacing: str | None = None
) -> str:
    """Returns the file's name: `replacing`, or else a new one made from any title."""
    files = list_song_files(folder)
    path = song_file(folder, replacing or _new_name(title, kind, files))
    others = [file for file in files if file.name != path.name]
    try:
        for name in _in_the_way(folder, others, len(content)):
            (folder / SONGS / name).unlink()
        write_durably(path, content)
    except OSError as error:
        raise UserError(f"cannot write {path}: {error.strerror}") from None
    return replacing or path.name


def song_file_uses(folder: Path) -> dict[str, list[SongFileUse]]:
    """By the file's name as it is listed: the songs that name it, in every good set list."""
    uses: dict[str, list[SongFileUse]] = {}
    for stored in list_set_lists(folder):
        with suppress(BadFileError):
            for song in SET_LIST.parse(read_text(stored.path).text, stored.path).songs:
                for name in filter(None, (song.chart, song.learnt)):
                    use = SongFileUse(stored.name, song.name)
                    uses.setdefault(song_file(folder, name).name, []).append(use)
    return uses


def remove_song_file(folder: Path, name: str) -> None:
    """Refused while a song of any set list names it, or may do."""
    path = song_file(folder, name)
    if not _all_lists_are_good(folder):
        raise UserError(f"{shown(name)} may be used by a set list that has a mistake")
    for set_list, song in song_file_uses(folder).get(path.name, ()):
        raise UserError(f"{shown(name)} is used by {shown(song)} in {shown(set_list)}")
    try:
        path.unlink()
        sync_folder(path.parent)
    except OSError as error:
        raise UserError(f"cannot remove {path}: {error.strerror}") from None


def _in_the_way(folder: Path, files: list[SongFile], coming_bytes: int) -> list[str]:
    """As with takes, the files of a removed song stay until their room is needed."""
    spare_files = MOST_FILES - len(files) - 1
    spare_bytes = ROOM_MB * 1_000_000 - sum(file.size_bytes for file in files) - coming_bytes
    names: list[str] = []
    unused = _unused_oldest_first(folder, files)
    while spare_files + len(names) < 0 or spare_bytes < 0:
        if not (file := next(unused, None)):
            raise UserError(
                f"charts and learnt songs may take {ROOM_MB} MB in {MOST_FILES} files; "
                "remove some first"
            )
        names.append(file.name)
        spare_bytes += file.size_bytes
    return names


def _unused_oldest_first(folder: Path, files: list[SongFile]) -> Iterator[SongFile]:
    if _all_lists_are_good(folder):
        uses = song_file_uses(folder)
        unused = [file for file in files if file.name not in uses]
        yield from sorted(unused, key=lambda file: (folder / SONGS / file.name).stat().st_mtime)


def _all_lists_are_good(folder: Path) -> bool:
    try:
        for stored in list_set_lists(folder):
            if stored.path.exists():
                SET_LIST.parse(read_text(stored.path).text, stored.path)
    except BadFileError:
        return False
    return True


def _new_name(title: str, kind: SongFileKind, files: list[SongFile]) -> str:
    letters = unicodedata.normalize("NFC", _ENDING.sub("", title))
    safe = "".join(each if each.isprintable() and each not in _UNSAFE else " " for each in letters)
    words = safe.encode()[:_LONGEST_TITLE_BYTES].decode(errors="ignore").split()
    stem = " ".join(words).strip(". ") or "song"
    ending = ".mid" if kind is SongFileKind.CHART else ".learnt"
    taken = {folded(file.name) for file in files}
    names = (f"{stem}{f' {number}' if number > 1 else ''}{ending}" for number in count(1))
    return next(name for name in names if folded(name) not in taken)
