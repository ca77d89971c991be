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

from .json_body import member, optional_member, read_json


class SetListEditor:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._lock = threading.Lock()

    def show(self) -> dict[str, object]:
        # The revision first: if the file changes in between, the next edit is refused.
        found, loaded = revision(SET_LIST, self._folder), load_set_list(self._folder)
        return {
            "revision": found,
            "songs": [song_values(song) for song in loaded.content.songs],
            "mistake": loaded.warning if loaded.mistake else None,
        }

    def store(self) -> dict[str, object]:
        body = read_json()
        entries = [_entry(each) for each in member(body, "songs", list)]
        with self._lock:
            store_songs(self._folder, entries, member(body, "revision", str))
        return self.show()


def preview_pasted() -> dict[str, object]:
    songs, notes = read_pasted(member(read_json(), "text", str))
    return {"songs": [song_values(song) for song in songs], "notes": notes}


def _entry(listed: object) -> SongEntry:
    return SongEntry(
        read_song(member(listed, "song", dict)), optional_member(listed, "was_at", int)
    )
