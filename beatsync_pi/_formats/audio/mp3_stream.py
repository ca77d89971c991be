"""An MP3 file as libsndfile must see it in order to decode all of it.

libsndfile stops at the length that it expects. If the first frame states none, it expects the
first frame's bit rate throughout, and would drop most of a file whose rate falls.
"""

import os
from typing import BinaryIO

from beatsync_pi._formats.inputs import skip_id3_tags

_LENGTH_TAG_END = 42
_WIDEST_BIT_RATE_RATIO = 320 // 8
_ID3V1_BYTES = 128


class Mp3Stream:
    """Without its leading tags, and seeming longer than it is unless it states its length."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        skip_id3_tags(file)
        self._start = file.tell()
        first_frame = file.read(_LENGTH_TAG_END)
        self.is_mp3 = first_frame.startswith(b"\xff")
        self.states_length = b"Xing" in first_frame or b"Info" in first_frame
        size = file.seek(0, os.SEEK_END) - self._start
        self._size = size if self.states_length else size * _WIDEST_BIT_RATE_RATIO
        file.seek(self._start)

    def tell(self) -> int:
        return self._file.tell() - self._start

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        origin = {os.SEEK_SET: 0, os.SEEK_CUR: self.tell(), os.SEEK_END: self._size}[whence]
        return self._file.seek(self._start + max(0, origin + offset)) - self._start

    def read(self, size: int) -> bytes:
        if not self.states_length and self.tell() == self._size - _ID3V1_BYTES:
            return bytes(size)  # the decoder looks for a closing tag, and must find something
        return self._file.read(size)
