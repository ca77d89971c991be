"""Guesses at where a reading of the song slipped, for another reading to start from.

Training cannot mend a long slip, because the pattern learns the slipped bars as well. But the song
is then in two parts that play one pattern at different places in the bar, and moving the later part
back makes the pattern sharper. Sharpness is the Dirichlet-multinomial likelihood of a histogram
for each kind of section, since a verse should be like the verse before.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .grid import Grid
from .observations import PLACES, VOICES, Observation
from .played_form import kind_of
from .slot_decoder import Decoding

_MOST_SLIPS = 4
_MOST_PIECES = 96  # a slip is looked for between each piece of the song and the next
_MOST_KINDS = 8
_PRIOR_NOTES = 0.3  # in each slot
_LEAST_GAIN = 12.0  # a natural logarithm of likelihood
_FEWEST_TACET_BARS = 3  # a chart often has a bar or two after the last stroke

Slots = Sequence[int | None]


def without_slips(notes: Sequence[Observation], slots: Slots, grid: Grid, start: int) -> Slots:
    """Notes before the index `start` stay where they are. With no chart, so does whatever is out
    by whole beats, since that may follow a bar of another length."""
    placed = [index for index, slot in enumerate(slots) if slot is not None]
    voices = np.array([notes[index].voice for index in placed])
    moved = np.array([slots[index] for index in placed], np.intp)
    reach = grid.bar_slots // 2
    steps = (PLACES // 4, PLACES // 3)
    shifts = [
        shift
        for shift in range(-reach, reach + 1)
        if any(shift % step == 0 for step in steps) and (grid.has_chart or shift % PLACES)
    ]
    first = max(int(np.searchsorted(placed, start)), 1)
    cuts = np.unique(np.linspace(first, len(placed), _MOST_PIECES, endpoint=False).astype(np.intp))
    for _ in range(_MOST_SLIPS if first < len(placed) else 0):
        gains = _gains(voices, moved, grid, cuts, shifts)
        shift, cut = np.unravel_index(gains.argmax(), gains.shape)
        if gains[shift, cut] < _LEAST_GAIN:
            break
        moved[cuts[cut] :] += shifts[shift]
    mended = dict(zip(placed, moved.tolist(), strict=True))
    return [mended.get(index) for index in range(len(slots))]


def _gains(
    voices: NDArray[np.intp],
    slots: NDArray[np.intp],
    grid: Grid,
    cuts: NDArray[np.intp],
    shifts: Sequence[int],
) -> NDArray[np.float64]:
    """Of moving the notes from each cut on, with a row for each shift."""
    pieces = np.searchsorted(cuts, np.arange(len(slots)), "right")
    log_gammas = np.array([math.lgamma(count + _PRIOR_NOTES) for count in range(len(slots) + 1)])
    sections = grid.ruler.chart.sections
    names: dict[str, int] = {}
    kinds = np.array([0, *(names.setdefault(kind_of(name), len(names)) for _, name in sections)])
    kinds %= _MOST_KINDS
    starts = [grid.bar_line(bar) for bar, _ in sections]
    shape = (len(cuts) + 1, int(kinds.max()) + 1, VOICES, grid.bar_slots)

    def counts_to_each_cut(shift: int) -> NDArray[np.intp]:
        """By kind, voice and slot. The last has all the notes."""
        moved = slots + shift
        in_bars = np.array([grid.in_bar(slot) for slot in moved.tolist()]) % grid.bar_slots
        cells = (pieces, kinds[np.searchsorted(starts, moved, "right")], voices, in_bars)
        counts = np.bincount(np.ravel_multi_index(cells, shape), minlength=math.prod(shape))
        return counts.reshape(shape).cumsum(axis=0)

    def sharpness(counts: NDArray[np.intp]) -> NDArray[np.float64]:
        sums: NDArray[np.float64] = log_gammas[counts].sum(axis=(1, 2, 3))
        return sums

    stay = counts_to_each_cut(0)
    pooled = (stay[:-1] + each[-1] - each[:-1] for each in map(counts_to_each_cut, shifts))
    return np.array([sharpness(each) - sharpness(stay[-1:]) for each in pooled])


def with_tacet_after_hold(decoding: Decoding, grid: Grid, period_s: float) -> Slots:
    """If the band goes on from a hold without the drummer, only the chart's end tells for how many
    bars. This gives those bars to the longest hold, if it had time for them."""
    if not (decoding.waits and grid.ruler.chart.ends):
        return decoding.slots
    after_hold, wait_s = max(decoding.waits, key=lambda wait: wait.seconds)
    bar, last_bar = grid.bar_at(after_hold), len(grid.ruler.chart.bars) - 1
    short_by = grid.bar_line(last_bar) - decoding.last_slot - PLACES // 2
    into_bar = grid.in_bar(after_hold)
    back = grid.line_from(after_hold - into_bar + short_by, 1) + into_bar
    tacet_s = (grid.written_time(back) - grid.written_time(after_hold)) * period_s
    if grid.bar_at(back) - bar < _FEWEST_TACET_BARS or tacet_s > wait_s + period_s:
        return decoding.slots
    return [
        slot + back - after_hold if slot is not None and slot >= after_hold else slot
        for slot in decoding.slots
    ]
