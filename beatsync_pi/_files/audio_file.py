"""A WAV, FLAC or AIFF file, read block by block as float32."""

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

from .._errors import UserError
from .audio_chunks import find_sample_chunk
from .inputs import open_input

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
            self._big_endian = sound.format == "AIFF" and sound.endian != "LITTLE"
        with open_input(path) as file:
            chunk = find_sample_chunk(file)
        self.truncated = chunk is not None and chunk.truncated
        self._unfinished_from = None
        if chunk and chunk.unfinished and self._encoding in _SAMPLE_BYTES:
            self._unfinished_from = chunk.offset
            self.frames = max(0, path.stat().st_size - chunk.offset) // self._frame_bytes
        if self.frames == 0:
            cause = "truncated" if self.truncated else "empty"
            raise UserError(f"{path} is {cause}: it has a header but no audio")

    def blocks(self) -> Iterator[Block]:
        """From the start, a row for each frame. All but the last have BLOCK_FRAMES rows."""
        if self._unfinished_from is None:
            return self._decoded_blocks()
        return self._raw_blocks(self._unfinished_from)

    @property
    def _frame_bytes(self) -> int:
        return _SAMPLE_BYTES[self._encoding] * self.channels

    def _open(self) -> _ForwardReader:
        # By descriptor, so that the name and its suffix play no part.
        with open_input(self.path) as file:
            try:
                return _ForwardReader(os.dup(file.fileno()))
            except soundfile.LibsndfileError as error:
                raise UserError(
                    f"{self.path} is truncated or damaged in its header ({error.error_string})"
                ) from None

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

    def _raw_blocks(self, offset: int) -> Iterator[Block]:
        with open_input(self.path) as file:
            file.seek(offset)
            while len(raw := file.read(BLOCK_FRAMES * self._frame_bytes)) >= self._frame_bytes:
                frames = len(raw) // self._frame_bytes
                yield self._decode(raw[: frames * self._frame_bytes]).reshape(frames, -1)

    def _decode(self, raw: bytes) -> Block:
        width = _SAMPLE_BYTES[self._encoding]
        if not self._encoding.startswith("PCM"):
            order = ">" if self._big_endian else "<"
            return np.frombuffer(raw, f"{order}f{width}").astype(np.float32)
        samples = np.frombuffer(raw, np.uint8).reshape(-1, width)
        words = np.zeros((len(samples), 4), np.uint8)
        words[:, -width:] = samples[:, ::-1] if self._big_endian else samples
        return np.asarray(words.view("<i4") / 2**31, np.float32)
