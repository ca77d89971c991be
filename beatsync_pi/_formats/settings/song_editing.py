"""Storing a changed set list, with its owner's comments.

The comments directly above and below a song are moved or removed with it. A comment with blank
lines on both sides, such as `# Encore`, stays where it is in the list.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import tomlkit

from beatsync_pi._engine.core import Meter
from beatsync_pi._engine.errors import UserError

from .cue_text import cue_text, section_cue_texts
from .daw_project import daw_meters_text
from .editing import put_values, rewrite
from .folder import SET_LIST, load_set_list
from .formats import NEW_FILE
from .schema import Flaw, fill
from .sections import find_sections
from .set_list import MOST_SONGS, After, ListedSong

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
    """For `read_song`. The keys after `count` are there only if the song has them."""
    meter = song.meter or (None if song.has_files else Meter())
    extras = {
        "chart": song.chart,
        "learnt": song.learnt,
        "follow_form": song.follow_form,
        "after": None if song.after is After.STOP else song.after.value,
        "cue": [cue_text(cue) for cue in song.cue],
        "daw_bar": song.daw_bar,
        "daw_meters": daw_meters_text(song.daw_meters),
        "section_cues": section_cue_texts(song.section_cues),
    }
    return {
        "name": song.name,
        "meter": str(meter) if meter else None,
        "bpm": int(song.bpm) if song.bpm and song.bpm.is_integer() else song.bpm,
        "start": song.start.value,
        "responsiveness": song.responsiveness,
        "program": song.program,
        "count": song.count,
    } | {key: value for key, value in extras.items() if value}


def store_songs(folder: Path, entries: Sequence[SongEntry], based_on: str) -> None:
    if len(entries) > MOST_SONGS:
        raise UserError(f"a set list may have {MOST_SONGS} songs")
    path = SET_LIST.find(folder)

    def edit(text: str) -> str:
        before, pieces = SET_LIST.parse(text, path).songs, _pieces(text)
        if len(pieces.songs) != len(before):
            raise UserError(_UNEDITABLE)
        kept = [entry.was_at for entry in entries if entry.was_at is not None]
        if len(set(kept)) < len(kept) or not set(kept) <= set(range(len(before))):
            raise UserError("the change names a song that the list does not have")
        meant = [_as_meant(entry, before) for entry in entries]
        edited = _rearranged(pieces, before, meant)
        if SET_LIST.parse(edited, path).songs != tuple(entry.song for entry in meant):
            raise UserError(_UNEDITABLE)
        return edited

    rewrite(SET_LIST, folder, edit, based_on)
    load_set_list(folder)  # renews the last good copy


def _as_meant(entry: SongEntry, before: Sequence[ListedSong]) -> SongEntry:
    """The 4/4 that `song_values` shows for no meter is not a choice, and a chart overrules it."""
    song, was_at = entry
    old = song if was_at is None else before[was_at]
    if song.meter == Meter() and not old.has_files and (was_at is None or old.meter is None):
        return SongEntry(replace(song, meter=None), was_at)
    return entry


def _pieces(text: str) -> _Pieces:
    lines = text.split("\n")
    sections = find_sections(lines, "song")
    cuts = [0, *(at for each in sections for at in (each.start, each.end)), len(lines)]
    parts = ["\n".join(lines[start:end]) for start, end in pairwise(cuts)]
    return _Pieces(parts[1::2], parts[::2], sections[0].spelling if sections else "[[song]]")


def _rearranged(pieces: _Pieces, before: Sequence[ListedSong], entries: Sequence[SongEntry]) -> str:
    places = iter(sorted(entry.was_at for entry in entries if entry.was_at is not None))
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
    return text + "\n" if text else NEW_FILE


def _with_values(text: str, old: ListedSong, new: ListedSong) -> str:
    if old == new:
        return text
    document: Any = tomlkit.parse(text + "\n")
    ((table,),) = document.values()
    was, now = _file_values(old), _file_values(new)
    changes = {key: now.get(key) for key in was | now if now.get(key) != was.get(key)}
    if "section_cues" in changes:  # it may be a table of its own, which no key could follow
        put_values(table, {"section_cues": None})
    put_values(table, changes)
    return tomlkit.dumps(document)


def _file_values(song: ListedSong) -> dict[str, object]:
    values = song_values(song) | {"meter": str(song.meter) if song.meter else None}
    if song.cue:
        values["cue"] = _one_or_list([cue_text(cue) for cue in song.cue])
    if song.section_cues:
        values["section_cues"] = table = tomlkit.inline_table()
        for section, texts in section_cue_texts(song.section_cues).items():
            table[section] = _one_or_list(texts)
    return values


def _one_or_list(texts: list[str]) -> str | list[str]:
    return texts[0] if len(texts) == 1 else texts
