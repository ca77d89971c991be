"""The place in the set list, and the songs that the engine has been given from it.

The engine remembers the song that it was given, so a restarted panel takes its place from there.
A new engine knows none, and then the bookmark on the card gives it.
"""

import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from beatsync_pi._box.protocol import PieceWanted, Request, SetSegue, SetSong
from beatsync_pi._engine.core import Song, Tracker
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import SET_LIST, After, load_set_list
from beatsync_pi._formats.settings.bookmark import Bookmark, load_bookmark, store_bookmark

from .packed_song import PackedSong, pack, stamp_of
from .status import ShownSong


class Songs:
    def __init__(
        self,
        folder: Path,
        tracker: Tracker,
        in_force: SetSong | None,
        send: Callable[[Request], None],
        is_in_song: bool,
    ) -> None:
        self._folder, self._tracker, self._send = folder, tracker, send
        self._stamp, self._link = stamp_of(SET_LIST.find(folder)), self._list_in_use()
        self._load()
        self._bookmark = load_bookmark(folder)
        self._writer = ThreadPoolExecutor(1)  # a card can take seconds, and COUNT comes next
        self._chosen = PackedSong(in_force or SetSong(Song()))
        self._segue: PackedSong | None = None
        self._knows_segue = in_force is None  # the panel before this one may have set one
        # A song with no place was given on the command line, and stays until it is turned.
        self._off_list = in_force is not None and in_force.position is None
        if in_force and is_in_song:
            self.follow(in_force)
        else:
            self._find_place()

    @property
    def current(self) -> SetSong:
        return self._chosen.request

    @property
    def fault(self) -> str | None:
        if self._segue and self._segue.fault and not self._chosen.fault:
            return f"Next song: {self._segue.fault}"  # its own turn will come in mid-song
        return self._chosen.fault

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
            position = self.current.position
            self.go_to((min(by, 0) if position is None else position + by) % count)

    def go_to(self, position: int) -> None:
        count = len(self.loaded.content.songs)
        if not 0 <= position < count:
            raise UserError(f"there is no song {position + 1}: the set list has {count}")
        self._off_list = False
        self._choose(position)

    def move_on(self) -> bool:
        """The song has played to its end. True if the list then leads to another."""
        position = self._own_position()
        if position is None or self._after(position) is After.STOP:
            return False
        self._choose(position + 1)
        return True

    def follow(self, playing: SetSong) -> None:
        """The engine is in this song already, so only what comes after it may change."""
        self._chosen = PackedSong(playing)
        if (position := self._own_position()) is not None:
            self._mark(position)
            self._send_segue(position)

    def supply(self, wanted: PieceWanted) -> bool:
        """False if it is of neither the chosen song nor its segue."""
        for packed in filter(None, (self._chosen, self._segue)):
            for piece in packed.pieces[wanted.number :][:1]:
                if piece.checksum == wanted.checksum:
                    self._send(piece)
                    return True
        return False

    def reread(self) -> bool:
        """Between songs. True if the list has changed; a song's own files are followed too."""
        stamp, self._stamp = self._stamp, stamp_of(SET_LIST.find(self._folder))
        link, self._link = self._link, self._list_in_use()
        before = self.loaded.content
        if has_changed := stamp != self._stamp:
            self._load()
        is_another_list = self._link not in (link, None) and self.loaded.content != before
        if is_another_list and self.loaded.content.songs:
            self.go_to(0)
        else:
            self._find_place()
        return has_changed

    def _load(self) -> None:
        self.loaded = load_set_list(self._folder)
        if self.loaded.warning:
            logging.warning("%s", self.loaded.warning)

    def _find_place(self) -> None:
        """The same song, wherever it has moved to; or else the one that took its place."""
        if self._off_list:
            return
        songs = self.loaded.content.songs
        if not songs:
            self._set(PackedSong(SetSong(Song(tracker=self._tracker))))
            self._send_segue(None)
            return
        name, was_at = self.current.name, self.current.position or 0
        if self.current.position is None and self._bookmark:
            position = self._nearest(self._bookmark.name, self._bookmark.number - 1)
        else:
            position = self._nearest(name, was_at)
        self._choose(min(was_at, len(songs) - 1) if position is None else position)

    def _own_position(self) -> int | None:
        """None if the list does not hold the current song."""
        position = self.current.position
        return None if position is None else self._nearest(self.current.name, position)

    def _nearest(self, name: str, position: int) -> int | None:
        songs = self.loaded.content.songs
        namesakes = [index for index, song in enumerate(songs) if song.name == name]
        return min(namesakes, key=lambda index: abs(index - position), default=None)

    def _after(self, position: int) -> After:
        songs = self.loaded.content.songs
        return songs[position].after if position + 1 < len(songs) else After.STOP

    def _choose(self, position: int) -> None:
        self._set(self._pack(position))
        self._mark(position)
        self._send_segue(position)

    def _pack(self, position: int) -> PackedSong:
        return pack(self.loaded.content.songs[position], position, self._folder, self._tracker)

    def _set(self, song: PackedSong) -> None:
        before, self._chosen = self.current, song
        if song.request != before:
            self._send(song.request)

    def _send_segue(self, position: int | None) -> None:
        before, self._segue = self._segue, None
        if position is not None and self._after(position) is After.SEGUE:
            self._segue = self._pack(position + 1)
        if self._segue is not before or not self._knows_segue:
            self._send(SetSegue(self._segue.request if self._segue else None))
        self._knows_segue = True

    def _mark(self, position: int) -> None:
        if (bookmark := Bookmark(self.current.name, position + 1)) != self._bookmark:
            self._bookmark = bookmark
            self._writer.submit(store_bookmark, self._folder, bookmark)

    def _list_in_use(self) -> Path | None:
        """Where the set list's link leads: see `set_lists`."""
        with suppress(OSError):
            return SET_LIST.find(self._folder).readlink()
        return None
