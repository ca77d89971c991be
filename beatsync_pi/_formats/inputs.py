"""Opening a file that the user named, and telling its kind from its first bytes."""

import re
import stat
from enum import Enum, auto
from pathlib import Path
from typing import BinaryIO

from beatsync_pi._engine.errors import UserError

_MEGABYTE = 1_000_000
_ID3_HEADER_BYTES = 10
_HEAD_BYTES = 32
_TAKE_HEAD = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*"beatsync_take"')


class Kind(Enum):
    AUDIO = auto()
    MIDI = auto()
    TAKE = auto()
    OTHER = auto()


def open_input(path: Path) -> BinaryIO:
    """A regular file that holds something, and can be read more than once."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise UserError(f"{path} is a folder, not a file")
        if not stat.S_ISREG(status.st_mode):
            raise UserError(f"{path} is a pipe or a device; save it as a file first")
        if status.st_size == 0:
            raise UserError(f"{path} is empty")
        return path.open("rb")
    except OSError as error:
        raise UserError(f"cannot read {path}: {error.strerror}") from None


def read_whole(path: Path, limit_mb: int, what: str) -> bytes:
    with open_input(path) as file:
        content = file.read(limit_mb * _MEGABYTE + 1)
    if len(content) > limit_mb * _MEGABYTE:
        raise UserError(f"{path} is over {limit_mb} MB, the limit for {what}")
    return content


def kind_of(path: Path) -> Kind:
    with open_input(path) as file:
        head = file.read(_HEAD_BYTES)
        if head.startswith(b"ID3"):  # some taggers put one before a FLAC stream
            tag_bytes = sum(byte << 7 * place for place, byte in enumerate(head[9:5:-1]))
            file.seek(_ID3_HEADER_BYTES + tag_bytes)
            return Kind.AUDIO if file.read(4) == b"fLaC" else Kind.OTHER
    if head.startswith(b"MThd"):
        return Kind.MIDI
    if head.startswith(b"fLaC") or head[8:12] in (b"WAVE", b"AIFF", b"AIFC"):
        return Kind.AUDIO
    return Kind.TAKE if _TAKE_HEAD.match(head) else Kind.OTHER
