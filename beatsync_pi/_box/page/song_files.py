"""Giving a song of the set list a chart or a learnt song, and taking it away.

A copied set list names the same files, so a song that is in several lists has one chart.
"""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import SET_LIST, ListedSong, load_set_list
from beatsync_pi._formats.settings.editing import ChangedMeanwhileError, revision
from beatsync_pi._formats.settings.song_editing import SongEntry, store_songs
from beatsync_pi._formats.settings.song_files import SONGS, same_name, song_file
from beatsync_pi._formats.settings.song_store import (
    SongFileKind,
    remove_song_file,
    song_file_uses,
    store_song_file,
)


class ChosenSong(NamedTuple):
    songs: tuple[ListedSong, ...]
    place: int  # from 0
    revision: str

    @property
    def song(self) -> ListedSong:
        return self.songs[self.place]


def choose_song(folder: Path, place: int, based_on: str | None) -> ChosenSong:
    found, loaded = revision(SET_LIST, folder), load_set_list(folder)
    if based_on not in (None, found):
        raise ChangedMeanwhileError("the set list was changed meanwhile; try again")
    if loaded.mistake:
        raise UserError(str(loaded.mistake))
    if not 0 <= place < len(loaded.content.songs):
        raise UserError(f"the set list has no song {place + 1}")
    return ChosenSong(loaded.content.songs, place, found)


def attach(folder: Path, chosen: ChosenSong, kind: SongFileKind, content: bytes) -> None:
    """A file that some other song uses is left to that song."""
    song = chosen.song
    old: str | None = getattr(song, kind)
    uses = song_file_uses(folder).get(song_file(folder, old).name, []) if old else []
    replacing = old if all(same_name(use.song, song.name) for use in uses) else None
    name = store_song_file(folder, kind, song.name, content, replacing)
    try:
        _name_in_list(folder, chosen, kind, name)  # also when it is the same: the panel rereads
    except UserError:
        _remove_if_unused(folder, name)
        raise


def detach(folder: Path, chosen: ChosenSong, kind: SongFileKind) -> None:
    if name := getattr(chosen.song, kind):
        _name_in_list(folder, chosen, kind, None)
        _remove_if_unused(folder, name)


def without_folder(line: str, folder: Path) -> str:
    """A musician knows a file by its name."""
    return line.replace(f"{(folder / SONGS).absolute()}{os.sep}", "")


def _name_in_list(folder: Path, chosen: ChosenSong, kind: SongFileKind, name: str | None) -> None:
    change: dict[str, Any] = {kind.value: name}
    entries = [SongEntry(song, place) for place, song in enumerate(chosen.songs)]
    entries[chosen.place] = SongEntry(replace(chosen.song, **change), chosen.place)
    store_songs(folder, entries, chosen.revision)


def _remove_if_unused(folder: Path, name: str) -> None:
    with suppress(UserError):
        remove_song_file(folder, name)
