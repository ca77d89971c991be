"""Draws the beats through placed notes, and learns how the notes sit against them."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from beatsync_pi._engine.core import Meter

from .beats import seconds_at
from .habits import Microtiming
from .notes import PLACES, Observation
from .placing import Start
from .smoothing import Sighting, Smoother, Sway

_FITS = 3
_FIRST_SWAY = Sway(0.008, 0.6)
_OUTLIER_SIGMAS = 2.5
_SHARED_ERROR = 2.0  # neighbouring notes err together, so each says less than its scatter suggests
_GUESS_SCATTER_S = 0.1
_GUESS_EVERY_BEATS = 12
_SHORTEST_BEAT_SHARE = 1 / 3  # only playing with no beat in it comes near


class Fit(NamedTuple):
    first_beat: int  # a downbeat
    beats_s: list[float]  # whole bars, and the downbeat after them
    sway: Sway


def fit_beats(
    notes: Sequence[Observation],
    slots: Sequence[int],
    start: Start,
    touch: Microtiming,
    meter: Meter,
) -> Fit:
    per_bar = meter.beats_per_bar
    first_beat = min(min(slots) // PLACES, start.beat) // per_bar * per_bar
    end_beat = (max(max(slots) // PLACES, start.beat) // per_bar + 1) * per_bar
    positions = [slot / PLACES - first_beat for slot in slots]
    guesses = list(_guesses(notes, positions, start._replace(beat=start.beat - first_beat)))
    lates_s, sway = [touch.lean_s(*each) for each in zip(notes, slots, strict=True)], _FIRST_SWAY
    for fit in range(_FITS):
        sightings = guesses.copy()
        for note, slot, position, late_s in zip(notes, slots, positions, lates_s, strict=True):
            lean_s = touch.lean_s(note, slot)
            variance = touch.scatter_s(note) ** 2 + ((late_s - lean_s) / _OUTLIER_SIGMAS) ** 2
            weight = 1 / (_SHARED_ERROR * variance)
            sightings.append(Sighting(position, note.seconds - lean_s, weight))
        smoother = Smoother(sightings, end_beat - first_beat + 1, start.period_s)
        if fit == 1:  # once is enough, when the first fit has shown up the outliers
            sway = smoother.likeliest_sway()
        beats_s = smoother.beats_s(sway)
        lates_s = [
            note.seconds - seconds_at(beats_s, position)
            for note, position in zip(notes, positions, strict=True)
        ]
        touch.learn(notes, slots, lates_s)
    shortest_s = _SHORTEST_BEAT_SHARE * start.period_s
    in_order_s = accumulate(beats_s, lambda before_s, at_s: max(at_s, before_s + shortest_s))
    return Fit(first_beat, list(in_order_s), sway)


def _guesses(
    notes: Sequence[Observation], positions: Sequence[float], start: Start
) -> Iterator[Sighting]:
    """Vague sightings to hold the curve where no note does: at the start and in long rests."""
    weight = _GUESS_SCATTER_S**-2
    for beats in (0, 1 - 1 / PLACES):
        yield Sighting(start.beat + beats, start.seconds + beats * start.period_s, weight)
    known = [(float(start.beat), start.seconds)]
    known += [(position, note.seconds) for position, note in zip(positions, notes, strict=True)]
    for (first, first_s), (last, last_s) in pairwise(sorted(known)):
        for beats in range(_GUESS_EVERY_BEATS, int(last - first), _GUESS_EVERY_BEATS):
            seconds = first_s + (last_s - first_s) * beats / (last - first)
            yield Sighting(first + beats, seconds, weight)
