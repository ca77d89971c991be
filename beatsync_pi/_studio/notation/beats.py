"""Sharing strokes out among the beats, which go on a little before the song and after it."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from beatsync_pi._engine.core import Meter, Stroke
from beatsync_pi._engine.errors import UserError

_BARS_BEYOND = 2  # any further out, the song's tempo says nothing about a stroke's place
_SIGMA_PER_BEAT_BEYOND = 0.03  # of a beat; count-ins rush and endings slow down


class Onset(NamedTuple):
    stroke: Stroke
    phase: float  # 0 on its beat, 1 on the next
    next_stroke: Stroke | None  # on the same drum


class BeatWindow(NamedTuple):
    number: int  # 0 is the first downbeat
    length_s: float
    sigma_s: float  # of when it falls, if outside the song
    onsets: list[Onset]


# An onset with its tick in the beat, or None for a grace stroke.
Assignment = tuple[BeatWindow, Onset, int | None]


def fill_beats(
    strokes: Sequence[Stroke], beats_s: Sequence[float], meter: Meter
) -> list[BeatWindow]:
    """Whole bars of beats. The strokes must be in order; those outside are left out."""
    if len(beats_s) < 2 or not all(0 < b - a < math.inf for a, b in pairwise(beats_s)):
        raise UserError("a drum part needs at least two beats, each later than the one before")
    per_bar, last = meter.beats_per_bar, len(beats_s) - 1
    span = min(per_bar, last)
    opening_s = (beats_s[span] - beats_s[0]) / span
    closing_s = (beats_s[-1] - beats_s[-1 - span]) / span
    before = _BARS_BEYOND * per_bar
    after = before + -last % per_bar
    lines_s = [
        *(beats_s[0] + step * opening_s for step in range(-before, 0)),
        *beats_s,
        *(beats_s[-1] + step * closing_s for step in range(1, after + 1)),
    ]
    beats = []
    for number, (start_s, end_s) in enumerate(pairwise(lines_s), -before):
        length_s, beyond = end_s - start_s, max(0, -number, number - last)
        beats.append(BeatWindow(number, length_s, _SIGMA_PER_BEAT_BEYOND * beyond * length_s, []))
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
