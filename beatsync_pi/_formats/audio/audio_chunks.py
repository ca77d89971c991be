"""Whether the header of a WAV or AIFF file tells the truth about how many samples follow.

libsndfile reads a truncated file without complaint, and finds few samples or none in one whose
recorder lost power before it wrote the final sizes. Both show in the sizes of the chunks.
"""

import os
import re
import struct
from typing import BinaryIO, NamedTuple

_FORM_HEADER_BYTES = 12
_CHUNK_HEADER_BYTES = 8
_SSND_HEADER_BYTES = 8
_MAX_CHUNKS = 1000

# Programs that write to a pipe put a size just under 2 or 4 GiB in place of the real one.
_PLACEHOLDER_LIMITS = (2**31, 2**32)
_PLACEHOLDER_MARGIN = 2**24 + 2**12
_CHUNK_NAME = re.compile(rb"[A-Za-z_][ -~]{3}")
_APPENDED_TAGS = (b"ID3", b"TAG", b"APETAGEX")


class SampleChunk(NamedTuple):
    offset: int  # of the first sample
    truncated: bool  # the file ends before its samples do
    unfinished: bool  # the samples run on to the end of the file, whatever the header says


def find_sample_chunk(file: BinaryIO) -> SampleChunk | None:
    """None for other kinds of file, and for one that ends before its samples begin."""
    file_bytes = file.seek(0, os.SEEK_END)
    file.seek(0)
    form = file.read(_FORM_HEADER_BYTES)
    if form[:4] not in (b"RIFF", b"RF64", b"FORM"):
        return None
    layout = ">4sI" if form.startswith(b"FORM") else "<4sI"
    long_size = None
    for _ in range(_MAX_CHUNKS):
        start = file.tell() + _CHUNK_HEADER_BYTES
        if start > file_bytes:
            break
        name, size = struct.unpack(layout, file.read(_CHUNK_HEADER_BYTES))
        if name == b"ds64":
            long_size = int.from_bytes(file.read(16)[8:], "little")
        elif name in (b"data", b"SSND"):
            offset = start
            if name == b"SSND":
                offset += _SSND_HEADER_BYTES + int.from_bytes(file.read(4))
            size = size if long_size is None else long_size
            if start + size > file_bytes:
                return SampleChunk(offset, not _is_placeholder(size), _is_placeholder(size))
            return SampleChunk(offset, False, _samples_follow(file, start + size, layout))
        file.seek(start + size + size % 2)
    return None


def _is_placeholder(size: int) -> bool:
    return size >= 2**63 - 1 or any(
        0 <= limit - size <= _PLACEHOLDER_MARGIN for limit in _PLACEHOLDER_LIMITS
    )


def _samples_follow(file: BinaryIO, position: int, layout: str) -> bool:
    """Whether what lies at `position` is neither the end of the file nor more metadata."""
    remaining = file.seek(0, os.SEEK_END) - position
    for padding in range(1 + position % 2):  # writers disagree on padding a chunk of odd size
        file.seek(position + padding)
        header = file.read(_CHUNK_HEADER_BYTES)
        if len(header) < _CHUNK_HEADER_BYTES or header.startswith(_APPENDED_TAGS):
            return False
        name, size = struct.unpack(layout, header)
        if _CHUNK_NAME.fullmatch(name) and size <= remaining:
            return False
    return True
