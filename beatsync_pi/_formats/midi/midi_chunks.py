"""A Standard MIDI File's header, and the bytes of its tracks."""

import struct
from typing import NamedTuple

from beatsync_pi._engine.errors import UserError

_CHUNK = struct.Struct(">4sI")
_HEADER = struct.Struct(">8xHHh")


class Chunks(NamedTuple):
    division: int  # ticks to the quarter note or, if negative, SMPTE frames
    tracks: list[memoryview]
    is_whole: bool


def split_chunks(content: bytes, name: str) -> Chunks:
    """Of a file of type 0 or 1. Makers' own chunks are passed over."""
    if len(content) < _HEADER.size:
        raise UserError(f"{name} is truncated: it ends inside its header")
    file_type, count, division = _HEADER.unpack_from(content)
    if file_type > 1:
        raise UserError(f"{name} is a type {file_type} MIDI file; export it as type 0 or 1")
    tracks: list[memoryview] = []
    end = 0
    while len(tracks) < count and end + _CHUNK.size <= len(content):
        kind, size = _CHUNK.unpack_from(content, end)
        start = end + _CHUNK.size
        end = start + size
        if kind == b"MTrk":
            tracks.append(memoryview(content)[start:end])
    return Chunks(division, tracks, len(tracks) == count and end <= len(content))
