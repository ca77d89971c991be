"""The first seconds of songs with no count-in, from the stage's drummers and a made-up band."""

import zlib
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from support import band

from beatsync_pi._engine.core import Drum

DRUMS_APART = ("triggers", "ekit", "contact")
SOURCES = (*DRUMS_APART, "kit", "band", "guitar", "bass")

_LEAD_IN_S = 0.5
# Drums that are heard apart show their own tempo well, and the listener waits longer for them. So
# they are played at other speeds too, or it would learn the favourite tempos of three drummers.
_APART_S, _TOGETHER_S = 12, 9
_APART_LOG_SPEED = 0.3
_PICKUP_SHARE = 0.15  # a guess at how many songs do not open on the one
_DRUM_OF_PIECE = {
    "kick": Drum.KICK,
    "snare": Drum.SNARE,
    "tom": Drum.TOM,
    "floortom": Drum.TOM,
    "crash": Drum.CRASH,
}
_HAT_PEDAL_NOTE = 44


class Opening(NamedTuple):
    meter: int
    beats_s: np.ndarray  # from a downbeat; the playing may begin a bar later
    first_s: float  # when it does
    frames: int
    audio: np.ndarray | None  # frames by channels
    strokes: np.ndarray  # rows of seconds, drum and strength; none with audio


def opening_of(stage, path, shape, source, seed):
    rng = np.random.default_rng(zlib.crc32(f"{path.stem} {source} {seed}".encode()))
    take = stage.takes.make_take(path, shape, seed)
    meter, duration_s = take.meter, _TOGETHER_S
    if source in DRUMS_APART:
        stretch, duration_s = np.exp(rng.uniform(-1, 1) * _APART_LOG_SPEED), _APART_S
        take = replace(take, hits=take.hits * [stretch, 1, 1], beats=take.beats * stretch)
    first_beat = meter * rng.integers(4) * (seed > 0)
    pickup_beats = rng.choice([0.5, 1, 1.5, 2]) * (rng.random() < _PICKUP_SHARE)
    beats_s = take.beats[first_beat:]
    first_s = np.interp(-pickup_beats % meter, np.arange(len(beats_s)), beats_s)
    shift_s = _LEAD_IN_S + (first_s - beats_s[0]) - first_s
    hits = take.hits[meter:]
    hits = hits[(hits[:, 0] > first_s - 0.06) & (hits[:, 0] < first_s + duration_s)]
    first_s, beats_s = first_s + shift_s, beats_s + shift_s
    take = replace(
        take, hits=hits + np.array([shift_s, 0, 0]), beats=beats_s[beats_s < first_s + duration_s]
    )
    frames = round(take.beats[-1] * band.RATE_HZ)
    if source in stage.render.MIDI_RIGS:
        return Opening(meter, beats_s, first_s, frames, None, _strokes(stage, take, source))
    if source == "contact":
        audio = stage.audio(take, source)[:frames]
    else:
        audio = _one_microphone(stage, take, source, beats_s, first_s, frames, rng)[:, None]
    return Opening(meter, beats_s, first_s, frames, np.ascontiguousarray(audio), np.empty((0, 3)))


def _strokes(stage, take, rig):
    drums = {
        note: _DRUM_OF_PIECE.get(piece, Drum.CYMBAL)
        for piece, notes in stage.render.PIECES.items()
        for note in notes
    } | {_HAT_PEDAL_NOTE: Drum.HAT_PEDAL}
    heard = set(Drum) if rig == "ekit" else {Drum.KICK, Drum.SNARE}
    rows = [
        (s, drums[note], level / 127) for s, note, level in take.hits if drums.get(note) in heard
    ]
    return np.array(sorted(rows), float).reshape(-1, 3)


def _one_microphone(stage, take, source, beats_s, first_s, frames, rng):
    parts, seed = [], rng.integers(1000)
    beats_s = beats_s[: len(take.beats) + 2 * take.meter]
    if source in ("kit", "band"):
        close = stage.audio(take, "mics")[:frames]
        parts.append(((close / close.std(axis=0)).sum(axis=1), 0))
    if source in ("band", "guitar"):
        drive = rng.choice([0.5, 3, 12])
        sound = band.guitar(rng.choice(band.RHYTHMS), beats_s, frames, drive, take.meter, seed)
        parts.append((sound, rng.uniform(-3, 6)))
    if source in ("band", "bass"):
        sound = band.bass(rng.choice(band.RHYTHMS[:-1]), beats_s, frames, take.meter, seed + 1)
        parts.append((sound, rng.uniform(-3, 6)))
    for sound, _ in parts:
        sound[: round((first_s - 0.06) * band.RATE_HZ)] = 0
    return band.in_a_room(*parts, seed=seed)
