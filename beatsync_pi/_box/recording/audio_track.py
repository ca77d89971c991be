"""A take's audio: a plain 16-bit WAV file in which every frame is at its true time."""

import os
import wave
from contextlib import ExitStack
from pathlib import Path

from beatsync_pi._engine.core import to_pcm16
from beatsync_pi._formats.takes.header import Header

from .batch import AudioChunk

SAMPLE_BYTES = 2


class AudioTrack(ExitStack):
    def __init__(self, path: Path, header: Header) -> None:
        super().__init__()
        self._file = self.enter_context(path.open("xb"))
        self._wav = self.enter_context(wave.open(self._file, "wb"))  # noqa: SIM115
        self._wav.setparams((header.channels, SAMPLE_BYTES, header.rate_hz, 0, "NONE", ""))
        self._rate_hz = header.rate_hz
        self.frame_bytes = SAMPLE_BYTES * header.channels
        self.frame = header.zero_frame  # the next to be written

    def add(self, audio: AudioChunk) -> None:
        """What is missing before it becomes silence."""
        while (missing := min(audio.first_frame - self.frame, self._rate_hz)) > 0:
            self._write(bytearray(missing * self.frame_bytes))
        self._write(to_pcm16(audio.samples)[(self.frame - audio.first_frame) * self.frame_bytes :])

    def sync(self) -> None:
        self._wav.writeframes(b"")  # brings the sizes in the header up to date
        self._file.flush()
        os.fsync(self._file.fileno())

    def _write(self, pcm: bytearray) -> None:
        self._wav.writeframesraw(pcm)
        self.frame += len(pcm) // self.frame_bytes
