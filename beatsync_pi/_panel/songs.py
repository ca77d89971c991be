"""The place in the set list.

The engine remembers the song that it was given, so a restarted panel takes its place from there.
"""

from collections.abc import Callable
from pathlib import Path

from .._core import Song, Tracker
from .._protocol import Request, SetSong
from .._settings import SET_LIST, load_set_list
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
        songs, was_at = self.loaded.content.songs, self.current.position or 0
        if not songs:
            self._set(SetSong(Song(tracker=self._tracker)))
            return
        namesakes = [index for index, song in enumerate(songs) if song.name == self.current.name]
        self._choose(min(namesakes or range(len(songs)), key=lambda index: abs(index - was_at)))

    def _choose(self, position: int) -> None:
        listed = self.loaded.content.songs[position]
        program = None if listed.program is None else listed.program - 1
        self._set(SetSong(listed.for_core(self._tracker), listed.name, position, program))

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
