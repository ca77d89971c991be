"""Synthetic playing for the speed figures, which must run without the stage."""

from typing import NamedTuple

import numpy as np

from beatsync_pi._engine.core import Drum, Stroke
from beatsync_pi._studio.simulation.sounds import pickup_sound

RATE_HZ = 48_000

_LEAD_IN_S = 0.5
_LOOSENESS_S = 0.006
_STRENGTHS = {"X": 0.95, "x": 0.7, "o": 0.45}


class Groove(NamedTuple):
    """Whole bars of 4/4, a character for each thirty-second note."""

    bpm: float
    kick: str
    snare: str

    @property
    def duration_s(self):
        return len(self.kick) / 8 * 60 / self.bpm


ROCK = Groove(
    120,
    kick="X...............X...x..........." "X...........x...X...............",
    snare="........X...............X......." "........X.....o.........X...x.x.",
)  # fmt: skip

# Both feet and ghost notes on every sixteenth, and a roll every other bar: 22 strokes a second.
DENSE = Groove(
    160,
    kick="X.x.x.x.x.x.x.x.X.x.x.x.x.x.x.x." * 2,
    snare="o.o.o.o.X.o.o.o.o.o.o.o.X.o.o.o." "o.o.o.o.X.o.o.o.o.o.o.o.Xoxoxoxo",
)  # fmt: skip


def strokes_of(groove, start_s, end_s):
    rng = np.random.default_rng(0)
    place_s = groove.duration_s / len(groove.kick)
    strokes = [
        Stroke(start_s + place * place_s + rng.normal(0, _LOOSENESS_S), drum, _STRENGTHS[mark])
        for place in range(int((end_s - start_s) / place_s))
        for drum, marks in ((Drum.KICK, groove.kick), (Drum.SNARE, groove.snare))
        if (mark := marks[place % len(marks)]) != "."
    ]
    return sorted(strokes)


def song_of(groove, duration_s, count_in=True):
    beat_s = 60 / groove.bpm
    taps = [Stroke(_LEAD_IN_S + tap * beat_s, Drum.SNARE, 0.7) for tap in range(4 * count_in)]
    return taps + strokes_of(groove, _LEAD_IN_S + len(taps) * beat_s, duration_s)


def audio_of(groove, duration_s, count_in=True, rate_hz=RATE_HZ):
    """Kick left and snare right."""
    strokes = song_of(groove, duration_s, count_in)
    return np.concatenate(list(pickup_sound(strokes, rate_hz, round(duration_s * rate_hz))))
