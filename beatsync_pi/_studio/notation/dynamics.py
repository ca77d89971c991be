"""Ghost notes and accents: snare strokes that stand out from those before and after.

Each is held against running medians and maxima. Looking both ways keeps a quiet verse or a
crescendo unmarked.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

from .part import WrittenNote

_GHOST = 0.55  # of the loud strokes around it
_LEAST_STEP = 0.18  # in strength; 23 steps of MIDI velocity
_STEP_IN_SCATTERS = 3.5  # over three standard deviations of the player's unevenness
_USUAL_SCATTER = 0.05
_USUAL_SCATTER_NOTES = 3  # how many notes that guess is worth
_RUN_NOTES = 3  # with so many neighbours within a beat, a note is judged against them alone
_MANY_NOTES = 6
_REACH_BARS = 2


def mark_dynamics(notes: Sequence[WrittenNote], beats_per_bar: int) -> list[WrittenNote]:
    """The notes are the snare's, in order."""
    step = max(_LEAST_STEP, _STEP_IN_SCATTERS * _scatter(notes, beats_per_bar))
    reach_beats = _REACH_BARS * beats_per_bar
    ghosts, voiced = [], []
    for note, sides in zip(notes, _neighbours(notes, reach_beats), strict=True):
        loud = min(map(_loud, sides), default=0)
        if note.stroke.strength < min(_GHOST * loud, loud - step):
            ghosts.append(note._replace(ghost=True))
        else:
            voiced.append(note)
    marked = []
    for note, near, far in zip(
        voiced, _neighbours(voiced, 1), _neighbours(voiced, reach_beats), strict=True
    ):
        sides = near if sum(map(len, near)) >= _RUN_NOTES else far
        usual = max(map(median, sides), default=1)
        marked.append(note._replace(accent=note.stroke.strength > usual + step))
    return ghosts + marked


def _loud(strengths: Sequence[float]) -> float:
    """Among many strokes the very loudest is a fluke."""
    return sorted(strengths)[-2 if len(strengths) >= _MANY_NOTES else -1]


def _scatter(notes: Sequence[WrittenNote], beats_per_bar: int) -> float:
    """The median change of strength from a note to the next at the same place in the bar."""
    by_place = defaultdict(list)
    for note in notes:
        by_place[note.place % beats_per_bar].append(note.stroke.strength)
    changes = [abs(b - a) for strengths in by_place.values() for a, b in pairwise(strengths)]
    return median(changes + [_USUAL_SCATTER] * _USUAL_SCATTER_NOTES)


def _neighbours(notes: Sequence[WrittenNote], reach_beats: int) -> Iterator[list[list[float]]]:
    """For each note, the strengths before it and those after it, less a side that has none."""
    places = [float(note.place) for note in notes]
    strengths = [note.stroke.strength for note in notes]
    for index, place in enumerate(places):
        before = strengths[bisect_left(places, place - reach_beats) : index]
        after = strengths[index + 1 : bisect_right(places, place + reach_beats)]
        yield [side for side in (before, after) if side]
