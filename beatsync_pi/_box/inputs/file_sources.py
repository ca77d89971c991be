"""A recording, handed over no sooner than it would have come from the drums."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from beatsync_pi._box.live_engine import LiveEngine
from beatsync_pi._engine.core import Stroke, period_frames
from beatsync_pi._formats.takes import Take
from beatsync_pi._formats.takes.rerun import Rerun

from .source import Source

if TYPE_CHECKING:
    from beatsync_pi._formats.audio.audio_file import Block


class AudioFileSource(Source):
    def __init__(self, blocks: Iterable["Block"], rate_hz: int, channels: int) -> None:
        self.rate_hz = rate_hz
        self.channels = channels
        self._period_frames = period_frames(rate_hz)
        self.period_s = self._period_frames / rate_hz
        self._periods = self._cut(blocks)
        self._next = next(self._periods, None)
        self._frame = 0

    def feed(self, engine: LiveEngine, now_s: float) -> None:
        while self._next is not None and self._frame + self._period_frames <= now_s * self.rate_hz:
            engine.hear(self._next, self._frame)
            self._frame += self._period_frames
            self._next = next(self._periods, None)
        self.finished = self._next is None

    def _cut(self, blocks: Iterable["Block"]) -> Iterator["memoryview[float]"]:
        step = self._period_frames * self.channels
        for block in blocks:
            samples = block.data.cast("B").cast("f")
            for start in range(0, len(samples), step):
                yield samples[start : start + step]


class MidiFileSource(Source):
    is_audio = False

    def __init__(self, strokes: Iterable[Stroke], duration_s: float) -> None:
        self._strokes = iter(strokes)
        self._next = next(self._strokes, None)
        self._duration_s = duration_s

    def feed(self, engine: LiveEngine, now_s: float) -> None:
        while self._next is not None and self._next.seconds <= now_s:
            engine.pass_until(int(self._next.seconds * self.rate_hz))
            engine.strike(self._next)
            self._next = next(self._strokes, None)
        engine.pass_until(int(now_s * self.rate_hz))
        self.finished = now_s >= self._duration_s


class TakeSource(Source):
    is_audio = False

    def __init__(self, take: Take) -> None:
        self.rate_hz = take.rate_hz
        self._take = take
        self._rerun: Rerun | None = None

    def feed(self, engine: LiveEngine, now_s: float) -> None:
        self._rerun = self._rerun or Rerun(self._take, engine.core, engine.lookahead_s)
        for frames, _ in self._rerun.until(min(int(now_s * self.rate_hz), self._take.frames)):
            engine.pass_until(engine.frame + frames)
        self.finished = engine.frame >= self._take.frames
