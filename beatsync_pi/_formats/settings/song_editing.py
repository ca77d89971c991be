"""Storing a changed set list, with its owner's comments.

The comments directly above and below a song are moved or removed with it. A comment with blank
lines on both sides, such as `# Encore`, stays where it is in the list.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import tomlkit

from beatsync_pi._engine.errors import UserError

from .editing import put_values, rewrite
from .folder import SET_LIST
from .schema import Flaw, fill
from .sections import find_sections
from .set_list import MOST_SONGS, ListedSong

_UNEDITABLE = "setlist.toml can be edited here only if each song is below its own [[song]] line"


class SongEntry(NamedTuple):
    song: ListedSong
    was_at: int | None  # its index in the file; None for a new song


class _Pieces(NamedTuple):
    songs: list[str]
    between: list[str]  # before each song, and after the last
    header: str  # for a new song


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
        "count": song.count,
    }


def store_songs(folder: Path, entries: Sequence[SongEntry], based_on: str) -> None:
    if len(entries) > MOST_SONGS:
        raise UserError(f"a set list may have {MOST_SONGS} songs")
    path = SET_LIST.find(folder)

    def edit(text: str) -> str:
        before, pieces = SET_LIST.parse(text, path).songs, _pieces(text)
        if len(pieces.songs) != len(before):
            raise UserError(_UNEDITABLE)
        edited = _rearranged(pieces, before, entries)
        if SET_LIST.parse(edited, path).songs != tuple(entry.song for entry in entries):
            raise UserError(_UNEDITABLE)
        return edited

    rewrite(SET_LIST, folder, edit, based_on)


def _pieces(text: str) -> _Pieces:
    lines = text.split("\n")
    sections = find_sections(lines, "song")
    cuts = [0, *(at for each in sections for at in (each.start, each.end)), len(lines)]
    parts = ["\n".join(lines[start:end]) for start, end in pairwise(cuts)]
    return _Pieces(parts[1::2], parts[::2], sections[0].spelling if sections else "[[song]]")


def _rearranged(pieces: _Pieces, before: Sequence[ListedSong], entries: Sequence[SongEntry]) -> str:
    kept = sorted(entry.was_at for entry in entries if entry.was_at is not None)
    if len(set(kept)) < len(kept) or not set(kept) <= set(range(len(before))):
        raise UserError("the change names a song that the list does not have")
    places = iter(kept)
    parts, placed = pieces.between[:1], 1
    for song, was_at in entries:
        if was_at is None:
            parts.append(_with_values(pieces.header + "\n", ListedSong(""), song))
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
