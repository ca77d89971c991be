"""Storing a changed set list, with its owner's comments.

To a TOML library the comment above a song is the end of the song before. So the text is cut up
here: comments that touch a song go wherever it goes, and those that stand apart, as a heading
such as `# Encore` does, stay where they are in the list.
"""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import tomlkit

from beatsync_pi._engine.errors import UserError

from .editing import put_values, rewrite
from .folder import SET_LIST
from .schema import Flaw, fill
from .set_list import MOST_SONGS, ListedSong
from .toml_text import is_comment

_HEADER = re.compile(r"""\s*\[\[\s*["']?song["']?\s*\]\]""", re.IGNORECASE)
_UNEDITABLE = "setlist.toml can be edited here only if each song is below its own [[song]] line"


class SongEntry(NamedTuple):
    song: ListedSong
    was_at: int | None  # its index in the file; None for a new song


class _Pieces(NamedTuple):
    songs: list[str]
    between: list[str]  # before each song, and after the last


def read_song(values: Mapping[str, object]) -> ListedSong:
    """From keys and values as in the file. None stands for a key that is left out."""
    flaws: list[Flaw] = []
    given = {key: value for key, value in values.items() if value is not None}
    if (song := fill(ListedSong, given, (), flaws)) is None:
        raise UserError(flaws[0].cause)
    return song


def song_values(song: ListedSong) -> dict[str, object]:
    return {
        "name": song.name,
        "meter": str(song.meter),
        "bpm": int(song.bpm) if song.bpm and song.bpm.is_integer() else song.bpm,
        "start": song.start.value,
        "responsiveness": song.responsiveness,
        "program": song.program,
    }


def store_songs(folder: Path, entries: Sequence[SongEntry], based_on: str) -> None:
    if len(entries) > MOST_SONGS:
        raise UserError(f"a set list may have {MOST_SONGS} songs")
    path = SET_LIST.find(folder)

    def edit(text: str) -> str:
        before, pieces = SET_LIST.parse(text, path).songs, _cut(text)
        if len(pieces.songs) != len(before):
            raise UserError(_UNEDITABLE)
        edited = _rearranged(pieces, before, entries)
        if SET_LIST.parse(edited, path).songs != tuple(entry.song for entry in entries):
            raise UserError(_UNEDITABLE)
        return edited

    rewrite(SET_LIST, folder, edit, based_on)


def _cut(text: str) -> _Pieces:
    lines = text.split("\n")
    headers = [at for at, line in enumerate(lines) if _HEADER.match(line)]
    pieces, done = _Pieces([], []), 0
    for header, following in zip(headers, [*headers[1:], len(lines)], strict=False):
        start = header
        while start > done and is_comment(lines[start - 1]):
            start -= 1
        if start == 0:  # the file's own title
            start = header
        keys = (at for at in range(header, following) if lines[at].strip()[:1] not in ("", "#"))
        end = remarks_end = max(keys) + 1
        while remarks_end < following and is_comment(lines[remarks_end]):
            remarks_end += 1
        if remarks_end < following or following == len(lines):  # or they lead up to the next song
            end = remarks_end
        pieces.between.append("\n".join(lines[done:start]))
        pieces.songs.append("\n".join(lines[start:end]))
        done = end
    pieces.between.append("\n".join(lines[done:]))
    return pieces


def _rearranged(pieces: _Pieces, before: Sequence[ListedSong], entries: Sequence[SongEntry]) -> str:
    kept = sorted(entry.was_at for entry in entries if entry.was_at is not None)
    if len(set(kept)) < len(kept) or not set(kept) <= set(range(len(before))):
        raise UserError("the change names a song that the list does not have")
    # A new song must be spelt as the others are, or it would begin a second list.
    header = _HEADER.search(pieces.songs[0]) if before else None
    places = iter(kept)
    parts, placed = pieces.between[:1], 1
    for song, was_at in entries:
        if was_at is None:
            blank = f"{header[0].strip() if header else '[[song]]'}\n"
            parts.append(_with_values(blank, ListedSong(""), song))
        else:
            place = next(places) + 1
            parts += pieces.between[placed:place]
            placed = place
            parts.append(_with_values(pieces.songs[was_at], before[was_at], song))
    parts += pieces.between[placed:]
    text = "\n\n".join(part.strip("\n") for part in parts if part.strip())
    return (text or "version = 1") + "\n"  # an empty file would count as a damaged one


def _with_values(text: str, old: ListedSong, new: ListedSong) -> str:
    if old == new:
        return text
    document: Any = tomlkit.parse(text + "\n")
    ((table,),) = document.values()
    was = song_values(old)
    put_values(table, {key: value for key, value in song_values(new).items() if value != was[key]})
    return tomlkit.dumps(document)
