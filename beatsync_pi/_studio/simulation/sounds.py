"""Synthesised drums and clicks, and mixing them into a stream of blocks."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from beatsync_pi._engine.core import Drum, Stroke
from beatsync_pi._formats.audio.audio_file import BLOCK_FRAMES, Block

_DECAYS_HEARD = 8  # time constants, by when a sound is 70 dB down
_PITCH_DROP_S = 0.025
_PICKUP_GAIN = 0.5
_CROSSTALK = 0.03
_HISS = 1e-4


class Sound(NamedTuple):
    seconds: float
    samples: Block


class _Voice(NamedTuple):
    """A head whose pitch drops after the stroke, and a burst of noise: beater, wires or metal."""

    struck_hz: float
    resting_hz: float
    tone: float
    tone_decay_s: float
    noise: float
    noise_decay_s: float


_VOICES = {
    Drum.KICK: _Voice(130, 52, 0.9, 0.07, 0.06, 0.003),
    Drum.SNARE: _Voice(240, 190, 0.4, 0.03, 0.25, 0.04),
    Drum.TOM: _Voice(170, 115, 0.7, 0.1, 0.06, 0.005),
    Drum.CYMBAL: _Voice(5200, 5200, 0.02, 0.02, 0.08, 0.015),
    Drum.CRASH: _Voice(3100, 3100, 0.02, 0.1, 0.12, 0.25),
    Drum.HAT_PEDAL: _Voice(900, 900, 0.04, 0.005, 0.05, 0.008),
}
_CLICK = _Voice(1320, 1320, 1, 0.012, 0, 0.012)
_ACCENTED_CLICK = _CLICK._replace(struck_hz=1760, resting_hz=1760)


def click_sound(rate_hz: int, *, accent: bool) -> Block:
    return _synthesise(_ACCENTED_CLICK if accent else _CLICK, rate_hz)


def kit_sound(strokes: Iterable[Stroke], rate_hz: int, frames: int) -> Iterator[Block]:
    """The strokes, which must be in order, on one channel."""
    sounds = (
        Sound(seconds, strength**2 * _synthesise(_VOICES[drum], rate_hz))
        for seconds, drum, strength in strokes
    )
    silence = (
        np.zeros(min(BLOCK_FRAMES, frames - done), np.float32)
        for done in range(0, frames, BLOCK_FRAMES)
    )
    return overdub(silence, sounds, rate_hz)


def pickup_sound(
    strokes: Iterable[Stroke], rate_hz: int, frames: int, seed: int = 0
) -> Iterator[Block]:
    """What the box hears: kick left and snare right, with crosstalk and hiss."""
    strokes = list(strokes)
    rng = np.random.default_rng(seed)
    kick, snare = (
        kit_sound([stroke for stroke in strokes if stroke.drum is drum], rate_hz, frames)
        for drum in (Drum.KICK, Drum.SNARE)
    )
    for sides in zip(kick, snare, strict=True):
        dry = _PICKUP_GAIN * np.stack(sides, axis=1)
        yield (dry + _CROSSTALK * dry[:, ::-1] + rng.normal(0, _HISS, dry.shape)).astype(np.float32)


def overdub(blocks: Iterable[Block], sounds: Iterable[Sound], rate_hz: int) -> Iterator[Block]:
    """Adds sounds, which must be in order, into blocks of one channel."""
    coming = ((round(seconds * rate_hz), samples) for seconds, samples in sounds)
    upcoming = next(coming, None)
    ringing: list[tuple[int, Block]] = []
    start = 0
    for block in blocks:
        end = start + len(block)
        while upcoming and upcoming[0] < end:
            ringing.append(upcoming)
            upcoming = next(coming, None)
        for onset, samples in ringing:
            part = samples[max(0, start - onset) : end - onset]
            block[max(0, onset - start) :][: len(part)] += part
        ringing = [(onset, samples) for onset, samples in ringing if onset + len(samples) > end]
        start = end
        yield block


@cache
def _synthesise(voice: _Voice, rate_hz: int) -> Block:
    length_s = _DECAYS_HEARD * max(voice.tone_decay_s, voice.noise_decay_s)
    time_s = np.arange(round(length_s * rate_hz)) / rate_hz
    bend_hz = (voice.struck_hz - voice.resting_hz) * np.exp(-time_s / _PITCH_DROP_S)
    tone = np.sin(2 * np.pi * np.cumsum(voice.resting_hz + bend_hz) / rate_hz)
    noise = np.random.default_rng(0).normal(size=len(time_s))
    samples: Block = (
        voice.tone * tone * np.exp(-time_s / voice.tone_decay_s)
        + voice.noise * noise * np.exp(-time_s / voice.noise_decay_s)
    ).astype(np.float32)
    return samples
