"""Drummers with invented grooves, and how much of their playing is written in its true place."""

import random
from bisect import bisect
from fractions import Fraction
from typing import NamedTuple

from beatsync_pi._engine.core import Drum, Meter
from beatsync_pi._studio.notation import transcribe
from beatsync_pi._studio.simulation.drummer import Drummer, PatternNote

TIMING_NOISE_S = 0.015
BEAT_NOISE_S = 0.005


class Style(NamedTuple):
    meter: Meter
    offbeats: tuple[float, ...]
    runs: tuple[int, ...]  # the strokes to a beat that its fills may have
    late_beats: float = 0  # of its offbeats


SIXTEENTHS = (1 / 4, 1 / 2, 3 / 4)
STYLES = {
    "rock": Style(Meter(4), SIXTEENTHS, (2, 3, 4, 4, 6, 8)),
    "3/4": Style(Meter(3), SIXTEENTHS, (2, 3, 4, 4, 6)),
    "7/4": Style(Meter(7), SIXTEENTHS, (2, 3, 4, 4, 6)),
    "shuffle": Style(Meter(4), (1 / 3, 2 / 3, 2 / 3), (3, 3, 6)),
    "light swing": Style(Meter(4), (2 / 3,), (3,), late_beats=-0.05),
    "swung sixteenths": Style(Meter(4), (1 / 3, 1 / 2, 5 / 6), (2, 6)),
    "6/8": Style(Meter.parse("6/8"), (1 / 3, 1 / 2, 2 / 3, 5 / 6), (3, 6, 6, 9, 12)),
    "12/8": Style(Meter.parse("12/8"), (1 / 3, 2 / 3, 2 / 3, 5 / 6), (3, 6)),
}
FASTEST_RUN_S = 0.06


def invented_drummer(style, bpm, seed, bars=32):
    """A backbeat with notes sprinkled between its beats, and a fill in every fourth bar."""
    rng = random.Random(seed)
    per_bar = style.meter.beats_per_bar
    groove = {(beat, Drum.SNARE if beat % 2 else Drum.KICK): (1, 0.85) for beat in range(per_bar)}
    for _ in range(2 * per_bar):
        drum, strength = rng.choice([(Drum.KICK, 0.75), (Drum.SNARE, 0.35)])
        groove[rng.randrange(per_bar) + rng.choice(style.offbeats), drum] = (rng.random(), strength)
    notes = [
        PatternNote(beat, drum, *how, late_beats=style.late_beats if beat % 1 else 0)
        for (beat, drum), how in groove.items()
    ]
    runs = [run for run in style.runs if 60 / bpm / run >= FASTEST_RUN_S]
    return Drummer(
        notes,
        lambda beat: bpm,
        bars,
        style.meter,
        fills=[_invented_fill(notes, per_bar, runs, rng) for _ in range(6)],
        phrase_bars=4,
        interval_noise_s=0.001,
        timing_noise_s=TIMING_NOISE_S,
        strength_noise=0.06,
    )


def _invented_fill(groove, per_bar, runs, rng):
    start = rng.randrange(per_bar)
    fill = [note for note in groove if note.beat < start]
    run = rng.choice(runs)
    for beat in range(start, per_bar):
        run = rng.choice([run, run, rng.choice(runs)])
        fill.append(
            PatternNote(beat, Drum.SNARE, strength=0.95, flam=run <= 3 and rng.random() < 0.3)
        )
        for step in range(1, run):
            drum = rng.choice([Drum.SNARE, Drum.SNARE, Drum.SNARE, Drum.KICK])
            fill.append(PatternNote(beat + step / run, drum, probability=0.9, strength=0.65))
    return fill


def shares_in_place(drummer, seed):
    """Of all strokes: as transcribed, and as moved to the nearest of the drummer's own places."""
    played, rng = drummer.play(seed), random.Random(seed)
    beats_s = [seconds + rng.gauss(0, BEAT_NOISE_S) for seconds in played.beats_s]
    part = transcribe(played.strokes, beats_s, drummer.meter)
    written = {stroke: note.place for note in part.notes for stroke in (note.stroke, *note.graces)}
    grid = {Fraction(1), *(place % 1 for place in played.places)}
    in_context = on_grid = 0
    for stroke, place in zip(played.strokes, played.places, strict=True):
        in_context += written.get(stroke) == place
        on_grid += _nearest(stroke.seconds, beats_s, grid) == place
    return in_context / len(played.strokes), on_grid / len(played.strokes)


def _nearest(seconds, beats_s, grid):
    index = max(0, min(bisect(beats_s, seconds) - 1, len(beats_s) - 2))
    beat, phase = divmod((seconds - beats_s[index]) / (beats_s[index + 1] - beats_s[index]), 1)
    return index + int(beat) + min(grid, key=lambda place: abs(place - phase))
