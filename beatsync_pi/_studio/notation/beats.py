"""Sharing strokes out among the beats, which go on a little before the song and after it."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from beatsync_pi._engine.core import Stroke
from beatsync_pi._engine.errors import UserError

from .bars import Bars, Beat

_BARS_BEYOND = 2  # any further out, the song's tempo says nothing about a stroke's place
_SIGMA_PER_BEAT_BEYOND = 0.03  # of a beat; count-ins rush and endings slow down


class Onset(NamedTuple):
    stroke: Stroke
    phase: float  # 0 on its beat, 1 on the next
    next_stroke: Stroke | None  # on the same drum


class BeatWindow(NamedTuple):
    written: Beat
    length_s: float  # that it would have if it were whole
    sigma_s: float  # of when it falls, if outside the song
    onsets: list[Onset]


# An onset with its tick in the beat, or None for a grace stroke.
Assignment = tuple[BeatWindow, Onset, int | None]


def fill_beats(strokes: Sequence[Stroke], beats_s: Sequence[float], bars: Bars) -> list[BeatWindow]:
    """Whole bars of beats. The strokes must be in order; those outside are left out."""
    if len(beats_s) < 2 or not all(0 < b - a < math.inf for a, b in pairwise(beats_s)):
        raise UserError("a drum part needs at least two beats, each later than the one before")
    song: list[Beat] = []
    last, bar = len(beats_s) - 1, 0
    while len(song) < last:
        song += bars.beats(bar)
        bar += 1
    before = [beat for each in range(-_BARS_BEYOND, 0) for beat in bars.beats(each)]
    song += [beat for each in range(bar, bar + _BARS_BEYOND) for beat in bars.beats(each)]
    places = [float(beat.place) for beat in song] + [float(song[-1].place + song[-1].share)]
    span = min(len(bars.beats(0)), last)
    opening_s = (beats_s[span] - beats_s[0]) / places[span]
    closing_s = (beats_s[-1] - beats_s[-1 - span]) / (places[last] - places[last - span])
    lines_s = [
        *(beats_s[0] + float(beat.place) * opening_s for beat in before),
        *beats_s,
        *(beats_s[-1] + (place - places[last]) * closing_s for place in places[last + 1 :]),
    ]
    beats = []
    for beat, (start_s, end_s) in zip(before + song, pairwise(lines_s), strict=True):
        length_s = (end_s - start_s) / beat.share
        beyond = max(0, -float(beat.place), float(beat.place) - places[last])
        beats.append(BeatWindow(beat, length_s, _SIGMA_PER_BEAT_BEYOND * beyond * length_s, []))
    for stroke, next_stroke in _with_next_strokes(strokes):
        index = bisect_right(lines_s, stroke.seconds) - 1
        if 0 <= index < len(beats):
            phase = (stroke.seconds - lines_s[index]) / beats[index].length_s
            beats[index].onsets.append(Onset(stroke, phase, next_stroke))
    return beats


def _with_next_strokes(strokes: Sequence[Stroke]) -> list[tuple[Stroke, Stroke | None]]:
    coming: dict[int, Stroke] = {}
    pairs = []
    for stroke in reversed(strokes):
        pairs.append((stroke, coming.get(stroke.drum)))
        coming[stroke.drum] = stroke
    return pairs[::-1]
