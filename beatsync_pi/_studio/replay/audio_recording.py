"""Audio files, played to the engine a period at a time as the sound card would play them."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from beatsync_pi._engine.core import LOUDEST_SAMPLE, period_frames
from beatsync_pi._engine.engine import Engine
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.audio.audio_file import AudioFile, Block
from beatsync_pi._formats.audio.resampling import rate_ratio, resampled

from .recording import Period, Recording, clock_time
from .routing import DITHER_PEAK, route, routed_blocks


class AudioRecording(Recording):
    def __init__(self, paths: Sequence[Path], channels: Sequence[int]) -> None:
        self._files = [AudioFile(path) for path in paths]
        first, last = self._files[0], self._files[-1]
        if first.rate_hz != last.rate_hz:
            raise UserError(
                f"{first.path} is at {first.rate_hz} Hz and {last.path} at {last.rate_hz} Hz; "
                "export both at one sample rate"
            )
        self._ratio = rate_ratio(first)
        self._sources, self.layout = route(self._files, channels)
        self.path = first.path
        self.rate_hz = int(first.rate_hz * self._ratio)
        self.channels = len(self._sources)
        self.frames = int(max(file.frames or 0 for file in self._files) * self._ratio) or None
        self._peak = 0.0
        self._first_nan: tuple[Path, float] | None = None

    def play(self, engine: Engine) -> Iterator[Period]:
        done = 0
        for block in self.blocks():
            samples = block.reshape(-1)
            for frames, events in engine.process_periods(samples, period_frames(self.rate_hz)):
                yield done + frames, events
            done += len(block)
        self.frames = done

    def sound(self) -> Iterator[Block]:
        gains = np.full(self.channels, 1 / max(self._peak, DITHER_PEAK), np.float32)
        return (block @ gains for block in self.blocks())

    def damage(self) -> str | None:
        for file in self._files:
            if file.truncated:
                return f"{file.path} is truncated or damaged; the audio before that was replayed"
        if self._first_nan:
            path, seconds = self._first_nan
            return (
                f"{path} has NaN or infinite samples, the first at {clock_time(seconds)}; "
                "they were replayed as silence"
            )
        if self._peak > LOUDEST_SAMPLE:
            return (
                f"{self.path} peaks at {self._peak:.0f} times full scale, and samples over "
                f"{LOUDEST_SAMPLE} were replayed as silence; normalise it"
            )
        return None

    def silence(self) -> str | None:
        return f"{self.path} is silent ({self.layout})" if self._peak <= DITHER_PEAK else None

    def blocks(self) -> Iterator[Block]:
        return resampled(self._finite_blocks(), self._ratio)

    def _finite_blocks(self) -> Iterator[Block]:
        done = 0
        for block in routed_blocks(self._files, self._sources):
            if not math.isfinite(peak := float(np.abs(block).max())):
                self._silence_nans(block, done)
                peak = float(np.abs(block).max())
            self._peak = max(self._peak, peak)
            done += len(block)
            yield block

    def _silence_nans(self, block: Block, start_frame: int) -> None:
        bad = ~np.isfinite(block)
        block[bad] = 0
        if self._first_nan is None:
            frame, column = np.argwhere(bad)[0]
            file = self._files[self._sources[column].file]
            self._first_nan = file.path, (start_frame + frame) / file.rate_hz
