"""The set list editor. The panel takes up a changed list by itself, between songs."""

import threading
from pathlib import Path

from beatsync_pi._formats.settings import SET_LIST, load_set_list
from beatsync_pi._formats.settings.editing import revision
from beatsync_pi._formats.settings.pasted import read_pasted
from beatsync_pi._formats.settings.song_editing import (
    SongEntry,
    read_song,
    song_values,
    store_songs,
)

from .web import Request, Response, as_json, member, optional_member


class SetListEditor:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._lock = threading.Lock()

    def show(self, request: Request) -> Response:
        # The revision first: if the file changes in between, the next edit is refused.
        found, loaded = revision(SET_LIST, self._folder), load_set_list(self._folder)
        return as_json(
            {
                "revision": found,
                "songs": [song_values(song) for song in loaded.content.songs],
                "mistake": loaded.warning if loaded.mistake else None,
            }
        )

    def store(self, request: Request) -> Response:
        body = request.json()
        entries = [_entry(each) for each in member(body, "songs", list)]
        with self._lock:
            store_songs(self._folder, entries, member(body, "revision", str))
        return self.show(request)


def preview_pasted(request: Request) -> Response:
    songs, notes = read_pasted(member(request.json(), "text", str))
    return as_json({"songs": [song_values(song) for song in songs], "notes": notes})


def _entry(listed: object) -> SongEntry:
    return SongEntry(
        read_song(member(listed, "song", dict)), optional_member(listed, "was_at", int)
    )
