"""A WAV, FLAC, AIFF, MP3 or Ogg file, read block by block as float32.

libsndfile reads every header, and decodes whatever is compressed. Plain samples are read directly,
which is several times faster and does not depend on the header's sizes being right.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.inputs import how_to_convert, open_input

from .audio_chunks import find_sample_chunk
from .mp3_stream import Mp3Stream

BLOCK_FRAMES = 16_384  # a whole number of periods at every rate

Block = NDArray[np.float32]

_SAMPLE_BYTES = {"PCM_16": 2, "PCM_24": 3, "PCM_32": 4, "FLOAT": 4, "DOUBLE": 8}
_UNKNOWN_FRAMES = 2**63 - 1  # what libsndfile reports for a FLAC stream that does not say


class _ForwardReader(soundfile.SoundFile):  # type: ignore[misc]
    def seekable(self) -> bool:
        # Otherwise soundfile seeks after each read, which fails in a FLAC of unknown length.
        return False


class AudioFile:
    """`frames` is None if the file does not say. `truncated` is final after a whole reading."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._open() as sound:
            self.rate_hz: int = sound.samplerate
            self.channels: int = sound.channels
            self.frames: int | None = None if sound.frames == _UNKNOWN_FRAMES else sound.frames
            self._encoding: str = sound.subtype
            self._order = ">" if sound.format == "AIFF" and sound.endian != "LITTLE" else "<"
        with open_input(path) as file:
            chunk = find_sample_chunk(file)
            file.seek(0)
            if (stream := Mp3Stream(file)).is_mp3 and not stream.states_length:
                self.frames = None  # libsndfile has only estimated it
        self.truncated = chunk is not None and chunk.truncated
        self._plain_offset = None
        if chunk and self._encoding in _SAMPLE_BYTES:
            self._plain_offset = chunk.offset
            if chunk.unfinished:
                self.frames = max(0, path.stat().st_size - chunk.offset) // self._frame_bytes
        if self.frames == 0:
            cause = "truncated" if self.truncated else "empty"
            raise UserError(f"{path} is {cause}: it has a header but no audio")

    def blocks(self) -> Iterator[Block]:
        """From the start, a row for each frame. All but the last have BLOCK_FRAMES rows."""
        if self._plain_offset is None or self.frames is None:
            return self._decoded_blocks()
        return self._plain_blocks(self._plain_offset, self.frames)

    @property
    def _frame_bytes(self) -> int:
        return _SAMPLE_BYTES[self._encoding] * self.channels

    @contextmanager
    def _open(self) -> Iterator[_ForwardReader]:
        # By descriptor, so that the name and its suffix play no part.
        with open_input(self.path) as file:
            stream = Mp3Stream(file)
            if not stream.is_mp3:
                os.lseek(file.fileno(), 0, os.SEEK_SET)
            try:
                sound = _ForwardReader(stream if stream.is_mp3 else os.dup(file.fileno()))
            except soundfile.LibsndfileError as error:
                raise UserError(
                    f"{self.path} is truncated or damaged in its header ({error.error_string}); "
                    f"if it plays elsewhere, {how_to_convert(self.path)}"
                ) from None
            with sound:
                yield sound

    def _decoded_blocks(self) -> Iterator[Block]:
        frames_read = 0
        with self._open() as sound:
            try:
                while len(block := sound.read(BLOCK_FRAMES, "float32", always_2d=True)):
                    frames_read += len(block)
                    yield block
            except soundfile.LibsndfileError:
                self.truncated |= self.frames is None
        self.truncated |= frames_read < (self.frames or 0)

    def _plain_blocks(self, offset: int, frames: int) -> Iterator[Block]:
        with open_input(self.path) as file:
            file.seek(offset)
            for done in range(0, frames, BLOCK_FRAMES):
                size = min(BLOCK_FRAMES, frames - done) * self._frame_bytes
                if len(raw := file.read(size)) < size:
                    self.truncated = True
                    return
                yield _to_floats(raw, self._encoding, self._order).reshape(-1, self.channels)


def _to_floats(raw: bytes, encoding: str, order: str) -> Block:
    width = _SAMPLE_BYTES[encoding]
    if not encoding.startswith("PCM"):
        with np.errstate(all="ignore"):  # samples that are not finite are the caller's to report
            return np.frombuffer(raw, f"{order}f{width}").astype(np.float32)
    if encoding == "PCM_24":
        # Overlapping 32-bit words, each with a neighbour's byte at its low end to shift out.
        padded = raw + b"\0" if order == ">" else b"\0" + raw
        integers = np.ndarray(len(raw) // width, f"{order}i4", padded, strides=width) >> 8
    else:
        integers = np.frombuffer(raw, f"{order}i{width}")
    samples: Block = integers.astype(np.float32)
    samples *= 2.0 ** (1 - 8 * width)
    return samples
