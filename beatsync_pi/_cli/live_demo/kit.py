"""The drums and their pickups: sounds are queued for a time, and come out a period at a time."""

from collections import deque
from collections.abc import Iterable
from functools import cache

import numpy as np

from beatsync_pi._engine.core import Drum, Stroke
from beatsync_pi._formats.audio.audio_file import Block
from beatsync_pi._studio.simulation.sounds import click_sound, kit_sound

RATE_HZ = 48_000
_RINGS_FRAMES = RATE_HZ // 2
_PICKED_UP = {Drum.KICK: (0.5, 0.015), Drum.SNARE: (0.015, 0.5)}  # at each input
_CLICK_LEVELS = (0.0, 0.3)
_HISS = 1e-4


class Kit:
    def __init__(self) -> None:
        self.frame = 0
        self._coming: deque[tuple[int, Block, float]] = deque()
        self._ringing: list[tuple[int, Block, float]] = []
        self._random = np.random.default_rng(0)
        self._click = np.outer(click_sound(RATE_HZ, accent=False), _CLICK_LEVELS).astype(np.float32)

    @property
    def is_still(self) -> bool:
        return not (self._coming or self._ringing)

    def play(self, strokes: Iterable[Stroke], from_s: float) -> None:
        """They must be in order, and later than all that are queued."""
        for seconds, drum, strength in strokes:
            self._coming.append((round((from_s + seconds) * RATE_HZ), _sound(drum), strength**2))

    def click(self, at_s: float) -> None:
        self._coming.append((round(at_s * RATE_HZ), self._click, 1))

    def stop(self) -> None:
        self._coming.clear()

    def next_period(self, frames: int) -> "memoryview[float]":
        start, end = self.frame, self.frame + frames
        while self._coming and self._coming[0][0] < end:
            self._ringing.append(self._coming.popleft())
        period = _HISS * self._random.standard_normal((frames, 2), np.float32)
        for onset, sound, gain in self._ringing:
            part = sound[max(start - onset, 0) : end - onset]
            period[max(onset - start, 0) :][: len(part)] += gain * part
        self._ringing = [each for each in self._ringing if each[0] + len(each[1]) > end]
        self.frame = end
        return period.data.cast("B").cast("f")


@cache
def _sound(drum: Drum) -> Block:
    dry = np.concatenate([*kit_sound([Stroke(0, drum, 1)], RATE_HZ, _RINGS_FRAMES)])
    return np.outer(dry, _PICKED_UP[drum]).astype(np.float32)
