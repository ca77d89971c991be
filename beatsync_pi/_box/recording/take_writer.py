"""Turns what the engine passes into takes. A failing disk costs a take, and never the writer."""

import errno
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from beatsync_pi._engine.core import Song
from beatsync_pi._formats.takes.header import Header

from .batch import AudioChunk, Checkpoint, Item, TakeEnd
from .open_take import LINES_STEP_BYTES, OpenTake
from .pre_roll import PreRoll
from .take_store import TakeStore

_NO_ROOM = "Takes are not kept: disk is full"
_UNWRITABLE = "Takes are not kept: cannot write"
_NO_AUDIO = "Audio was not kept: disk is full"


class TakeWriter:
    def __init__(self, store: TakeStore) -> None:
        self._store = store
        self._pre_roll: PreRoll | None = None
        self._take: OpenTake | None = None
        self._known_song: Song | None = None
        self._frame = 0
        self._failure: str | None = None  # of the latest take

    def write(self, items: Iterable[Item]) -> None:
        for item in items:
            with self._surviving():
                self._write(item)
        with self._surviving():
            if self._take:  # once for all the items, so that a slow card can catch up
                self._take.sync_if_due()

    def find_fault(self) -> str | None:
        """A few plain words for the display. Writes nothing but the folder itself."""
        try:
            self._store.folder.mkdir(parents=True, exist_ok=True)
            if not os.access(self._store.folder, os.W_OK | os.X_OK):
                return _UNWRITABLE
            return self._failure if self._store.could_make_room(LINES_STEP_BYTES) else _NO_ROOM
        except OSError as error:
            return _words_for(error)

    def _write(self, item: Item) -> None:
        if isinstance(item, TakeEnd):
            self._end(item.why)
        elif isinstance(item, Song):
            self._known_song = item
        elif isinstance(item, Checkpoint):
            self._checkpoint(item.frame)
        elif self._pre_roll:
            self._pre_roll.add(item)
            if not isinstance(item, Header | AudioChunk) and item[0] == "beat":
                self._open(self._pre_roll)
        elif isinstance(item, Header):
            self._pre_roll = PreRoll(item)
        elif self._take:
            self._take.add(item)

    def _checkpoint(self, frame: int) -> None:
        self._frame = frame
        if self._pre_roll:
            self._pre_roll.move_on(frame)
        elif self._take:
            self._take.checkpoint(frame)
            if why := self._take.reason_to_end:
                self._end(why)

    def _open(self, pre_roll: PreRoll) -> None:
        header, items = pre_roll.opening()
        if header.is_known and self._known_song:
            header = replace(header, song=self._known_song)
        self._pre_roll = self._failure = None
        self._store.folder.mkdir(parents=True, exist_ok=True)
        self._take = OpenTake(self._store, header)
        for item in items:
            self._take.add(item)

    def _end(self, why: str | None) -> None:
        # A count-in that failed is what a band most wants to see.
        if self._pre_roll and self._pre_roll.was_tried and why == "reset":
            self._open(self._pre_roll)
            self._checkpoint(self._frame)
        if self._take:
            self._take.end(why)
            self._failure = _NO_AUDIO if self._take.audio_failed else None
        self._close()

    def _close(self) -> None:
        take, self._take, self._pre_roll = self._take, None, None
        with suppress(OSError):
            if take:
                take.close()

    @contextmanager
    def _surviving(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self._failure = _words_for(error)
            self._close()


def _words_for(error: OSError) -> str:
    return _NO_ROOM if error.errno in (errno.ENOSPC, errno.EDQUOT) else _UNWRITABLE
