"""Opening a file that the user named, and telling its kind from its first bytes."""

import os
import re
import shlex
import stat
from enum import Enum, auto
from pathlib import Path
from typing import BinaryIO

from beatsync_pi._engine.errors import UserError

_MEGABYTE = 1_000_000
_ID3_HEADER_BYTES = 10
_HEAD_BYTES = 32
_MOST_PADDING_BYTES = 4096
_TAKE_HEAD = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*"beatsync_take"')
_AUDIO_HEAD = re.compile(
    rb"fLaC|OggS|.{8}(?:WAVE|AIFF|AIFC)|\xff[\xe2\xe3\xf2\xf3\xfa\xfb]", re.DOTALL
)
_HEADS_TO_CONVERT = {
    "an M4A, MP4 or MOV": rb".{4}(?:ftyp|moov)|\0.{3}(?:mdat|wide|free)",
    "an AAC": rb"\xff[\xf0\xf1\xf8\xf9]|ADIF",
    "a WebM or Matroska": rb"\x1a\x45\xdf\xa3",
    "a WMA or WMV": rb"\x30\x26\xb2\x75",
    "an AVI": rb"RIFF.{4}AVI ",
    "an AMR": rb"#!AMR",
    "a CAF": rb"caff\0",
    "a WavPack": rb"wvpk",
    "an AC-3": rb"\x0b\x77",
    "an MPEG": rb"\0\0\x01\xba|\xff[\xf4\xf5\xfc\xfd]",
    "an FLV": rb"FLV\x01",
}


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
    """Sound that cannot be decoded here is refused, with a way to convert it."""
    with open_input(path) as file:
        skip_id3_tags(file)
        head = file.read(_HEAD_BYTES)
    if head.startswith(b"MThd"):
        return Kind.MIDI
    if _AUDIO_HEAD.match(head):
        return Kind.AUDIO
    for name, pattern in _HEADS_TO_CONVERT.items():
        if re.match(pattern, head, re.DOTALL):
            raise UserError(f"{path} is {name} file; {how_to_convert(path)}")
    return Kind.TAKE if _TAKE_HEAD.match(head) else Kind.OTHER


def skip_id3_tags(file: BinaryIO) -> None:
    """Leaves the file at what follows them. Taggers put them before FLAC and AAC too."""
    start = 0
    while (head := file.read(_ID3_HEADER_BYTES)).startswith(b"ID3"):
        tag_bytes = sum(byte << 7 * place for place, byte in enumerate(head[9:5:-1]))
        file.seek(start + _ID3_HEADER_BYTES + tag_bytes)
        beyond = file.read(_MOST_PADDING_BYTES)
        if beyond.startswith(b"3DI"):  # the tag's footer
            beyond = beyond[_ID3_HEADER_BYTES:]
        start = file.seek(-len(beyond.lstrip(b"\0")), os.SEEK_CUR)
    file.seek(start)


def how_to_convert(path: Path) -> str:
    target = path.with_suffix(".converted.wav" if path.suffix.lower() == ".wav" else ".wav")
    # ffmpeg takes a leading dash for an option, and what precedes a colon for a protocol.
    source, result = (
        f"./{each}" if re.match(r"-|[^/]*:", str(each)) else str(each) for each in (path, target)
    )
    return f"convert it with: {shlex.join(['ffmpeg', '-i', source, '-vn', result])}"
