"""What bands do that the recorded performances lack. Every size and length is drawn from a wide
range, so that the tables cannot learn one."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from performances import Performance
from probe import STROKE, Array

from beatsync_pi._engine.core import Drum

Variation = Callable[[Performance, Generator], Performance]


def _places(played: Performance) -> Array:
    """Of the strokes, in beats."""
    beats, beats_s = _grid(played.beats_s)
    return np.array(np.interp(played.strokes["seconds"], beats_s, beats))


def _grid(beats_s: Array) -> tuple[Array, Array]:
    """Beats and their times, with room for strokes before the first and after the last."""
    before, after = 2 * beats_s[0] - beats_s[1], 9 * beats_s[-1] - 8 * beats_s[-2]
    beats = np.arange(len(beats_s))
    return np.r_[-1, beats, beats[-1] + 8], np.r_[before, beats_s, after]


def _placed(played: Performance, strokes: Array, places: Array) -> Performance:
    strokes = strokes.copy()
    strokes["seconds"] = np.interp(places, *_grid(played.beats_s))
    return replace(played, strokes=np.sort(strokes, order="seconds"))


def _cut(played: Performance, beats: int) -> Performance:
    strokes = played.strokes[_places(played) < beats - 0.9]
    beats_s, judged = played.beats_s[:beats], played.judged[:beats]
    return replace(played, strokes=strokes, beats_s=beats_s, judged=judged)


def _some_bar_line(played: Performance, rng: Generator) -> int:
    bars = len(played.beats_s) // played.beats_per_bar
    return played.beats_per_bar * int(rng.integers(min(4, bars // 2), max(bars - 2, bars // 2 + 1)))


# Tempo


def _at_speed(played: Performance, speed: Callable[[Array], Array]) -> Performance:
    """`speed` gives each beat's tempo as a ratio to the one played."""
    periods_s = np.diff(played.beats_s)
    periods_s = periods_s / speed(np.arange(len(periods_s)))
    moved = replace(played, beats_s=played.beats_s[0] + np.r_[0, np.cumsum(periods_s)])
    return _placed(moved, played.strokes, _places(played))


def drifting(played: Performance, rng: Generator, curves: Sequence[Array]) -> Performance:
    """On a real band's tempo curve."""
    curve = np.pad(curves[int(rng.integers(len(curves)))], (0, len(played.beats_s)), "reflect")
    return _at_speed(played, lambda beat: curve[beat])


def ramping(played: Performance, rng: Generator) -> Performance:
    corners = np.cumsum(rng.uniform((4, 24, 0, 24), (48, 96, 48, 96)))
    ratio = np.exp(rng.choice([-1, 1]) * rng.uniform(0.1, 0.25))
    return _at_speed(played, lambda beat: np.interp(beat, corners, (1, ratio, ratio, 1)))


def swelling(played: Performance, rng: Generator) -> Performance:
    """Faster and slower in turn, each half of a swell with a length and depth of its own."""
    halves = len(played.beats_s) // 4 + 2
    lengths = np.exp(rng.uniform(np.log(10), np.log(40)) + rng.normal(0, 0.25, halves))
    depths = rng.choice([-1, 1]) * rng.uniform(0.03, 0.07) * rng.uniform(0.7, 1.3, halves)

    def speed(beat: Array) -> Array:
        turn = np.interp(beat, np.r_[0, np.cumsum(lengths)], np.arange(halves + 1))
        return np.array(1 + depths[turn.astype(int)] * np.sin(np.pi * turn))

    return _at_speed(played, speed)


def lurching(played: Performance, rng: Generator) -> Performance:
    """A few per cent within a bar or two, as in a fill that drags, and half the time back again."""
    start, beats = _some_bar_line(played, rng), rng.uniform(2, 8)
    ratio = np.exp(rng.choice([-1, 1]) * rng.uniform(0.03, 0.05 + 0.008 * beats))
    corners = start + np.array([0, beats, beats + rng.uniform(1, 4)])
    return _at_speed(
        played, lambda beat: np.interp(beat, corners, (1, ratio, rng.choice([1, ratio])))
    )


def slowing_to_the_end(played: Performance, rng: Generator) -> Performance:
    end, beats = _some_bar_line(played, rng), rng.uniform(6, 16)
    depth, bend = rng.uniform(0.15, 0.42), rng.uniform(1, 1.6)
    shape = lambda beat: 1 - depth * np.clip(1 + (beat - end) / beats, 0, 1) ** bend  # noqa: E731
    return _at_speed(_cut(played, end + 1), shape)


def stepping(played: Performance, rng: Generator) -> Performance:
    """No follower can be right at once, so three bars are not judged."""
    at, ratio = _some_bar_line(played, rng), 1 + rng.choice([-1, 1]) * rng.uniform(0.12, 0.25)
    stepped = _at_speed(played, lambda beat: np.where(beat < at, 1, ratio))
    return _excused(stepped, at, at + 3 * played.beats_per_bar)


# Pattern


def _excused(played: Performance, start: int, end: int) -> Performance:
    judged = played.judged.copy()
    judged[start:end] = False
    return replace(played, judged=judged)


def _without(played: Performance, start: int, end: int) -> Performance:
    places = _places(played) + 0.1
    return replace(played, strokes=played.strokes[(places < start) | (places >= end)])


def resting(played: Performance, rng: Generator) -> Performance:
    """The band comes back a little faster or slower."""
    start = _some_bar_line(played, rng)
    end, ratio = start + played.beats_per_bar * int(rng.choice([1, 2, 2, 4])), rng.normal(1, 0.025)
    played = _at_speed(_without(played, start, end), lambda beat: np.where(beat < end, 1, ratio))
    return _excused(played, start + 1, end + played.beats_per_bar + 1)


def with_riff(played: Performance, rng: Generator) -> Performance:
    """Some bars are replaced by a figure that crosses the beat, such as dotted eighths."""
    start = _some_bar_line(played, rng)
    end = min(start + played.beats_per_bar * int(rng.integers(1, 7)), len(played.beats_s))
    turn_beats = rng.choice([0.75, 0.75, 0.75, 1.5, 1.25, 2 / 3])
    turns = np.arange(start, end - 0.1, turn_beats)
    figure = [(0.0, rng.choice([Drum.KICK, Drum.KICK, Drum.SNARE]))]
    if turn_beats != 2 / 3 and rng.random() < 0.4:
        figure.append((rng.choice([0.25, 0.5]), rng.choice([Drum.KICK, Drum.SNARE])))
    riff = np.array([(0, drum, 0.8) for _, drum in figure for _ in turns], STROKE)
    places = np.concatenate([turns + after for after, _ in figure]) + rng.normal(0, 0.02, len(riff))
    rest = _without(played, start, end)
    return _placed(rest, np.r_[rest.strokes, riff], np.r_[_places(rest), places])


def with_late_kicks(played: Performance, rng: Generator) -> Performance:
    """By a sixteenth, so that odd patterns are learnt and not explained away."""
    is_kick = played.strokes["drum"] == Drum.KICK
    return _placed(played, played.strokes, _places(played) + is_kick / 4)


# Timing


def _scattered(played: Performance, rng: Generator, scatter_s: float) -> Performance:
    strokes = played.strokes.copy()
    strokes["seconds"] += rng.normal(0, scatter_s, len(strokes))
    return replace(played, strokes=np.sort(strokes, order="seconds"))


def loosened(played: Performance, rng: Generator) -> Performance:
    return _scattered(played, rng, rng.uniform(0.008, 0.028))


def tightened(played: Performance, rng: Generator) -> Performance:
    """A very steady drummer with a plain part: only the accents, on or between even beats."""
    places, strength = _places(played), played.strokes["strength"]
    plain = (np.abs(places - np.round(2 * places) / 2) < 0.12) & (strength > 0.4 * strength.max())
    beats = np.arange(len(played.beats_s))
    even = replace(played, beats_s=np.polyval(np.polyfit(beats, played.beats_s, 1), beats))
    even = _placed(even, played.strokes[plain], np.round(2 * places[plain]) / 2)
    return _scattered(even, rng, rng.uniform(0.004, 0.012))
