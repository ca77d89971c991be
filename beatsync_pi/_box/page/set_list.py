"""The set list editor. The panel takes up a changed list by itself, between songs."""

import threading
from pathlib import Path

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import SET_LIST, load_set_list
from beatsync_pi._formats.settings.editing import revision
from beatsync_pi._formats.settings.pasted import read_pasted
from beatsync_pi._formats.settings.set_lists import (
    choose_set_list,
    create_set_list,
    delete_set_list,
    list_set_lists,
    rename_set_list,
)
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
        self.lock = threading.Lock()  # for whoever changes a list or its songs' files

    def show(self) -> dict[str, object]:
        # The revision first: if the file changes in between, the next edit is refused.
        found, loaded = revision(SET_LIST, self._folder), load_set_list(self._folder)
        return {
            "revision": found,
            "songs": [song_values(song) for song in loaded.content.songs],
            "mistake": loaded.warning if loaded.mistake else None,
            "lists": [
                {"name": each.name, "in_use": each.in_use} for each in list_set_lists(self._folder)
            ],
        }

    def store(self) -> dict[str, object]:
        body = read_json()
        entries = [_entry(each) for each in member(body, "songs", list)]
        with self.lock:
            store_songs(self._folder, entries, member(body, "revision", str))
        return self.show()

    def manage(self) -> dict[str, object]:
        """A new list is chosen at once, since only the one in use can be edited."""
        body, folder = read_json(), self._folder
        action, name = member(body, "action", str), member(body, "name", str)
        with self.lock:
            if action == "choose":
                choose_set_list(folder, name)
            elif action == "new":
                copy_of = optional_member(body, "copy_of", str)
                choose_set_list(folder, create_set_list(folder, name, copy_of))
            elif action == "rename":
                rename_set_list(folder, name, member(body, "new_name", str))
            elif action == "delete":
                delete_set_list(folder, name)
            else:
                raise UserError("the request has no proper action")
        return self.show()


def preview_pasted() -> dict[str, object]:
    songs, notes = read_pasted(member(read_json(), "text", str))
    return {"songs": [song_values(song) for song in songs], "notes": notes}


def _entry(listed: object) -> SongEntry:
    return SongEntry(
        read_song(member(listed, "song", dict)), optional_member(listed, "was_at", int)
    )
