"""What the engine passes to its writer, a few times a second. Both are always of one release."""

import io
import pickle
import struct
from operator import itemgetter
from typing import Any, NamedTuple

from beatsync_pi._engine.core import Chart, Section, Signature, Song, WrittenTempo
from beatsync_pi._formats.takes.header import Header
from beatsync_pi._formats.takes.rows import Row

_LENGTH = struct.Struct("=I")


class AudioChunk(NamedTuple):
    first_frame: int
    samples: bytes  # float32


class Checkpoint(NamedTuple):
    """All that happened before this frame has been passed."""

    frame: int


class TakeEnd(NamedTuple):
    why: str | None  # None if the rest was lost on the way


Item = Song | Header | AudioChunk | Checkpoint | TakeEnd | Row
"""A header comes at each of the core's origins, every few seconds while the box waits. So a known
song comes whole only once, before its first header."""


def pack(items: list[Item]) -> bytes:
    pickler = pickle.Pickler(body := io.BytesIO(), pickle.HIGHEST_PROTOCOL)
    pickler.dispatch_table = {Chart: _in_columns}
    pickler.dump(items)
    return _LENGTH.pack(body.tell()) + body.getbuffer()


def _in_columns(chart: Chart) -> tuple[Any, ...]:
    """A chart may have thousands of named tuples, and pickle runs Python for each."""
    tables = chart.bars, chart.tempos, chart.sections
    columns = [[[*map(itemgetter(index), rows)] for index in (0, 1)] for rows in tables]
    return _from_columns, (*columns, chart.after_holds, chart.ends)


def _from_columns(bars: Any, tempos: Any, sections: Any, *rest: Any) -> Chart:
    return Chart(
        tuple(map(Signature, *bars)),
        tuple(map(WrittenTempo, *tempos)),
        tuple(map(Section, *sections)),
        *rest,
    )


class Unpacker:
    def __init__(self) -> None:
        self._unread = bytearray()

    def feed(self, data: bytes) -> list[Item]:
        unread = self._unread
        unread += data
        items: list[Item] = []
        while len(unread) >= _LENGTH.size:
            end = _LENGTH.size + _LENGTH.unpack_from(unread)[0]
            if len(unread) < end:
                break
            items += pickle.loads(unread[_LENGTH.size : end])
            del unread[:end]
        return items
