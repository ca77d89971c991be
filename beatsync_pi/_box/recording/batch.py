"""What the engine passes to its writer, a few times a second. Both are always of one release."""

import pickle
import struct
from typing import NamedTuple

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


Item = Header | AudioChunk | Checkpoint | TakeEnd | Row
"""A header comes at each of the core's origins."""


def pack(items: list[Item]) -> bytes:
    body = pickle.dumps(items, pickle.HIGHEST_PROTOCOL)
    return _LENGTH.pack(len(body)) + body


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
