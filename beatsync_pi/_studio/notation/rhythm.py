"""Spelling a beat as note values, rests, tuplets and beams, so that the beat stays easy to see."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

DIVISIONS = 48  # to a quarter note; every length here is in these
_EIGHTH = DIVISIONS // 2
_THIRTY_SECOND = DIVISIONS // 8
_SEXTUPLET_NOTES = 5  # with fewer, two triplets are easier to read


class Value(NamedTuple):
    length: int
    name: str
    dotted: bool
    beams: int
    note_every: int  # within the beat, a note of this value starts at a multiple of this
    rest_every: int


_EIGHTH_VALUE = Value(24, "eighth", False, 1, 12, 24)
_SIXTEENTH_VALUE = Value(12, "16th", False, 2, 6, 12)
_VALUES = (
    Value(72, "quarter", True, 0, 72, 72),
    Value(48, "quarter", False, 0, 24, 72),
    Value(36, "eighth", True, 1, 12, 72),
    _EIGHTH_VALUE,
    Value(18, "16th", True, 2, 6, 72),
    _SIXTEENTH_VALUE,
    Value(6, "32nd", False, 3, 6, 6),
)
HALF_VALUE = Value(96, "half", False, 0, 96, 96)


class Tuplet(NamedTuple):
    notes: int  # in the time of two thirds as many
    unit: Value
    first: bool
    last: bool


class Symbol(NamedTuple):
    start: int  # within the beat
    length: int
    value: Value
    rest: bool
    tuplet: Tuplet | None = None


def spell(onsets: Sequence[int], beat: int) -> list[Symbol]:
    """A beat of that length, with notes at the onsets, which are in order."""
    if all(onset % _THIRTY_SECOND == 0 for onset in onsets):
        return list(_plain(onsets, 0, beat))
    if beat == DIVISIONS and all(onset % (beat // 3) == 0 for onset in onsets):
        return list(_tuplet(onsets, 0, 3, _EIGHTH_VALUE))
    in_sixths = all(onset % (beat // 6) == 0 for onset in onsets)
    if beat == DIVISIONS and in_sixths and len(onsets) >= _SEXTUPLET_NOTES:
        return list(_tuplet(onsets, 0, 6, _SIXTEENTH_VALUE))
    symbols: list[Symbol] = []
    for start in range(0, beat, _EIGHTH):
        inside = [onset for onset in onsets if start <= onset < start + _EIGHTH]
        if all(onset % _THIRTY_SECOND == 0 for onset in inside):
            symbols += _plain(inside, start, start + _EIGHTH)
        else:
            symbols += _sixteenth_triplet(inside, start)
    return symbols


def beams(symbols: Sequence[Symbol]) -> dict[int, list[str]]:
    """For the start of each beamed note in a beat, what MusicXML calls each of its beams."""
    if any(edge.rest and edge.tuplet for edge in (symbols[0], symbols[-1])):
        # Engravers garble a beam that covers part of a bracket and goes on beyond it.
        for index, (left, right) in enumerate(pairwise(symbols), 1):
            if (left.tuplet and left.tuplet.last) or (right.tuplet and right.tuplet.first):
                return beams(symbols[:index]) | beams(symbols[index:])
    notes = [symbol for symbol in symbols if not symbol.rest]
    counts = [0, *(note.value.beams for note in notes), 0]
    named = {}
    for index, note in enumerate(notes):
        before, own, after = counts[index : index + 3]
        if own and (before or after):
            hook = "backward hook" if before else "forward hook"
            names = {(True, True): "continue", (False, True): "begin", (True, False): "end"}
            named[note.start] = [
                names.get((before > level, after > level), hook) for level in range(own)
            ]
    return named


def _plain(onsets: Sequence[int], start: int, end: int) -> Iterator[Symbol]:
    """A drum does not sustain, so there are no ties: a note takes one value, and rests follow."""
    for at, until in pairwise(sorted({start, *onsets, end})):
        while at < until:
            rest = at not in onsets
            value = next(
                value
                for value in _VALUES
                if value.length <= until - at
                and at % (value.rest_every if rest else value.note_every) == 0
            )
            yield Symbol(at, value.length, value, rest)
            at += value.length


def _tuplet(onsets: Sequence[int], start: int, notes: int, unit: Value) -> Iterator[Symbol]:
    step = unit.length * 2 // 3
    for index in range(notes):
        at = start + index * step
        tuplet = Tuplet(notes, unit, first=index == 0, last=index == notes - 1)
        yield Symbol(at, step, unit, at not in onsets, tuplet)


def _sixteenth_triplet(onsets: Sequence[int], start: int) -> list[Symbol]:
    """Without its middle note it is the long and short of swung sixteenths."""
    first, middle, last = _tuplet(onsets, start, 3, _SIXTEENTH_VALUE)
    if middle.rest:
        return [first._replace(length=2 * first.length, value=_EIGHTH_VALUE), last]
    return [first, middle, last]
