"""A song's sections, found with no chart.

A bar line is likely to begin a section if the playing changes there, or a repeat begins or ends
there. The best set of such lines is chosen as a whole, with a liking for phrases of four bars. A
section then takes the name of an earlier one that it repeats, or whose groove it has.
"""

import re
from collections.abc import Sequence
from itertools import pairwise
from string import ascii_uppercase

import numpy as np
from numpy.typing import NDArray

from beatsync_pi._engine.core import Chart, Section
from beatsync_pi._engine.core.chart import MOST_SECTIONS

from .blast import Match
from .changes import change_strengths, contrast, fill_ends
from .outlines import Outlines, drums_in, outlines_of
from .repeats import find_repeats

_SHORTEST_BARS = 4
# Evidence and costs are on the scale of the square root of a change's strength.
_REPEAT_EDGE = 0.7
_FILL_END = 0.5  # a fill is like neither section, and belongs to the one that it ends
_SURE_SCORE = 4.0  # a repeat that scores less gives less evidence
_SECTION_COST = 0.65
_UNEVEN_COST = 0.2  # for a length that is no multiple of four bars, and again if it is odd
_SHORT_COST = 0.3
_USUAL_BARS = 8
_SAME_GROOVE = 0.2  # a contrast
_REPEAT_ALLOWS = 1.0  # more contrast, if the whole section repeats the other


def find_sections(
    notes: Sequence[tuple[int, int]], bar_lines: Sequence[int]
) -> tuple[Section, ...]:
    """Each note is a slot and a voice. Bar lines are slots, from 0 to the end of the last bar.

    The first section is at bar 0. They are named A, B and so on, and repeats share a name.
    """
    if len(bar_lines) <= 2 * _SHORTEST_BARS:
        return (Section(0, _name(0)),)
    bars = outlines_of(notes, bar_lines, drums_in(notes))
    repeats = find_repeats(bars)
    evidence = _evidence(bars, repeats)
    cost = _SECTION_COST
    while len(starts := _best_starts(evidence - cost)) > MOST_SECTIONS:
        cost *= 1.5
    spans = [range(*each) for each in pairwise([*starts, len(bars)])]
    kinds = _kinds(spans, bars, repeats)
    return tuple(Section(bar, _name(kind)) for bar, kind in zip(starts, kinds, strict=True))


def is_found_form(chart: Chart) -> bool:
    """Whether it says no more than `find_sections` could have."""
    is_plain = not (chart.ends or chart.tempos or chart.after_holds) and len(set(chart.bars)) == 1
    return is_plain and all(re.fullmatch(r"[A-Z]\d?", name) for _, name in chart.sections)


def _evidence(bars: Outlines, repeats: Sequence[Match]) -> NDArray[np.float64]:
    """For each bar line, that a section begins there."""
    strengths = np.sqrt(change_strengths(bars))
    edges = np.zeros_like(strengths)
    for repeat in repeats:
        (start, again), (last, last_again) = repeat.pairs[0], repeat.pairs[-1]
        lines = [start, last_again + 1]
        if last < again:  # otherwise it is one phrase going round, and only its outer ends count
            lines += [last + 1, again]
        edges[lines] = np.maximum(edges[lines], min(repeat.score / _SURE_SCORE, 1))
    return strengths + _REPEAT_EDGE * edges + _FILL_END * fill_ends(bars)


def _best_starts(gains: NDArray[np.float64]) -> list[int]:
    """By dynamic programming. The last section may have any length: it often ends on one stroke."""
    bars = len(gains) - 1
    lengths = np.arange(bars + 1)
    shortness = _SHORT_COST * (lengths < _USUAL_BARS)
    costs = shortness + _UNEVEN_COST * ((lengths % 4 > 0) + lengths % 2)
    costs[:_SHORTEST_BARS] = np.inf
    best, previous = np.zeros(bars - _SHORTEST_BARS + 1), [0]
    for line in range(1, len(best)):
        ways = best[:line] - costs[line:0:-1]
        previous.append(int(ways.argmax()))
        best[line] = ways.max() + gains[line]
    starts = [int(np.argmax(best - shortness[::-1][: len(best)]))]
    while starts[-1]:
        starts.append(previous[starts[-1]])
    return starts[::-1]


def _kinds(spans: Sequence[range], bars: Outlines, repeats: Sequence[Match]) -> list[int]:
    """Numbered from 0, in the order in which they are first heard."""
    kind_of_bar = np.full(len(bars), -1)
    earlier = np.full(len(bars), -1)
    for repeat in reversed(repeats):
        for first, again in repeat.pairs:
            earlier[again] = first
    for span in spans:
        repeated = [kind_of_bar[earlier[bar]] for bar in span if earlier[bar] >= 0]
        margins = [
            _SAME_GROOVE
            + _REPEAT_ALLOWS * repeated.count(kind) / len(span)
            - contrast(bars[span], bars[kind_of_bar == kind])
            for kind in range(kind_of_bar.max() + 1)
        ]
        kind_of_bar[span] = np.argmax([*margins, 0])
    return [int(kind_of_bar[span.start]) for span in spans]


def _name(kind: int) -> str:
    """A to Z, then A2 to Z2."""
    lap, letter = divmod(kind, len(ascii_uppercase))
    return ascii_uppercase[letter] + (str(lap + 1) if lap else "")
