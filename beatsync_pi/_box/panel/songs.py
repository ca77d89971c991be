"""The place in the set list.

The engine remembers the song that it was given, so a restarted panel takes its place from there.
A new engine knows none, and then the bookmark on the card gives it.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from beatsync_pi._box.protocol import Request, SetSong
from beatsync_pi._engine.core import Song, Tracker
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import SET_LIST, load_set_list
from beatsync_pi._formats.settings.bookmark import Bookmark, load_bookmark, store_bookmark

from .status import ShownSong


class Songs:
    def __init__(
        self,
        folder: Path,
        tracker: Tracker,
        in_force: SetSong | None,
        send: Callable[[Request], None],
    ) -> None:
        self._folder, self._tracker, self._send = folder, tracker, send
        self._stamp = self._file_stamp()
        self.loaded = load_set_list(folder)
        self._bookmark = load_bookmark(folder)
        self._writer = ThreadPoolExecutor(1)  # a card can take seconds, and COUNT comes next
        self.current = in_force or SetSong(Song())
        # A song with no place was given on the command line, and stays until it is turned.
        self._off_list = in_force is not None and in_force.position is None
        self._find_place()

    @property
    def shown(self) -> ShownSong:
        song, position = self.current.song, self.current.position
        return ShownSong(
            name=self.current.name,
            number=None if position is None else position + 1,
            of=len(self.loaded.content.songs),
            meter=str(song.meter),
            beats_per_bar=song.meter.beats_per_bar,
            expected_bpm=song.expected_bpm,
        )

    def turn(self, by: int) -> None:
        """The list is a ring, so that one turn always undoes its opposite."""
        if count := len(self.loaded.content.songs):
            position, self._off_list = self.current.position, False
            self._choose((min(by, 0) if position is None else position + by) % count)

    def go_to(self, position: int) -> None:
        if not 0 <= position < (count := len(self.loaded.content.songs)):
            raise UserError(f"there is no song {position + 1}: the set list has {count}")
        self._off_list = False
        self._choose(position)

    def reread(self) -> bool:
        """True if the file has changed."""
        stamp, self._stamp = self._stamp, self._file_stamp()
        if stamp == self._stamp:
            return False
        self.loaded = load_set_list(self._folder)
        self._find_place()
        return True

    def _find_place(self) -> None:
        """The same song, wherever it has moved to; or else the one that took its place."""
        if self._off_list:
            return
        songs = self.loaded.content.songs
        if not songs:
            self._set(SetSong(Song(tracker=self._tracker)))
            return
        names = [song.name for song in songs]
        name, was_at = self.current.name, self.current.position or 0
        if self.current.position is None and self._bookmark and self._bookmark.name in names:
            name, was_at = self._bookmark.name, self._bookmark.number - 1
        namesakes = [index for index, each in enumerate(names) if each == name]
        self._choose(min(namesakes or range(len(songs)), key=lambda index: abs(index - was_at)))

    def _choose(self, position: int) -> None:
        listed = self.loaded.content.songs[position]
        program = None if listed.program is None else listed.program - 1
        self._set(SetSong(listed.for_core(self._tracker), listed.name, position, program))
        if (bookmark := Bookmark(listed.name, position + 1)) != self._bookmark:
            self._bookmark = bookmark
            self._writer.submit(store_bookmark, self._folder, bookmark)

    def _set(self, song: SetSong) -> None:
        if song != self.current:
            self.current = song
            self._send(song)

    def _file_stamp(self) -> tuple[int, ...] | None:
        try:
            status = SET_LIST.find(self._folder).stat()
        except OSError:
            return None
        return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
