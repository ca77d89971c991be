"""Fits the beats to quantised notes by iteratively reweighted least squares, which discounts
outliers, and learns the microtiming from the residuals."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .grid import Grid
from .hypothesis import Anchor
from .microtiming import Microtiming
from .observations import Observation
from .slot_decoder import Decoding
from .smoothing import Floats, Smoother, TempoPrior

_FITS = 3
_FIRST_PRIOR = TempoPrior(0.008, 0.6)
_OUTLIER_SIGMAS = 2.5
_SHARED_ERROR = 2.0  # neighbouring notes err together, so each says less than its sigma suggests
_GUESS_SIGMA_S = 0.1
_GUESS_EVERY_BEATS = 12
_SHORTEST_BEAT_SHARE = 1 / 3  # only playing with no beat in it comes near


class Fit(NamedTuple):
    slots: list[int]  # of each beat of some whole bars, and of the downbeat after them
    times_s: list[float]
    prior: TempoPrior


def fit_beats(
    notes: Sequence[Observation],
    slots: Sequence[int],
    decoding: Decoding,
    anchor: Anchor,
    microtiming: Microtiming,
    grid: Grid,
) -> Fit:
    """The notes are those that `decoding` placed. The waits at holds are taken out of their times
    for the fit, and put back into the beats."""
    known = [*slots, anchor.slot, 0]
    beat_slots = grid.beat_slots(range(grid.bar_at(min(known)), grid.bar_at(max(known)) + 1))
    beat_slots = sorted({*beat_slots, *(wait.slot for wait in decoding.waits)})
    beats = np.arange(len(beat_slots))
    written_times = np.array([grid.written_time(slot) for slot in beat_slots])
    written_lengths = np.diff(written_times)
    free_beats = np.searchsorted(beat_slots, list(_free_slots(decoding, grid))).tolist()
    times_s, voices, sigma_ratios, *_ = map(np.array, zip(*notes, strict=True))
    times_s -= _waited_s(decoding, slots)
    note_times = np.array([grid.written_time(slot) for slot in slots])
    positions = np.interp(note_times, written_times, beats)
    places = np.array([grid.place(slot) for slot in slots])
    anchor = anchor._replace(seconds=anchor.seconds - _waited_s(decoding, [anchor.slot])[0])
    guessed_times, guessed_s = np.transpose(list(_guesses(note_times, times_s, anchor, grid)))
    guessed_positions = np.interp(guessed_times, written_times, beats)
    lates_s, prior = microtiming.offsets_s[voices, places], _FIRST_PRIOR
    for fit in range(_FITS):
        offsets_s = microtiming.offsets_s[voices, places]
        variances = (microtiming.sigmas_s[voices] * sigma_ratios) ** 2
        variances += ((lates_s - offsets_s) / _OUTLIER_SIGMAS) ** 2
        smoother = Smoother(
            np.append(guessed_positions, positions),
            np.append(guessed_s, times_s - offsets_s),
            np.append(np.full_like(guessed_s, _GUESS_SIGMA_S**2), _SHARED_ERROR * variances),
            len(beats),
            anchor.period_s,
            free_beats,
            written_lengths,
        )
        if fit == 1:  # once is enough, when the first fit has shown up the outliers
            prior = smoother.likeliest_prior()
        beats_s = smoother.beats_s(prior)
        lates_s = times_s - np.interp(positions, beats, beats_s)
        microtiming.learn(voices, places, sigma_ratios, lates_s)
    in_order_s = [float(beats_s[0])]
    for at_s, length in zip(beats_s[1:].tolist(), written_lengths.tolist(), strict=True):
        shortest_s = _SHORTEST_BEAT_SHARE * length * anchor.period_s
        in_order_s.append(max(at_s, in_order_s[-1] + shortest_s))
    return Fit(beat_slots, (in_order_s + _waited_s(decoding, beat_slots)).tolist(), prior)


def _free_slots(decoding: Decoding, grid: Grid) -> Iterator[int]:
    """The beats at which the tempo may change by any amount."""
    yield from (*decoding.changes, *grid.change_slots)
    for pause in decoding.pauses:
        yield from (pause.start, pause.stop)
    for slot, _ in decoding.waits:
        yield from (grid.beat_from(slot - 1, -1), slot)


def _waited_s(decoding: Decoding, slots: Sequence[int]) -> Floats:
    """In all the holds before each slot."""
    totals_s = np.cumsum([0.0, *(wait.seconds for wait in decoding.waits)])
    return totals_s[np.searchsorted([wait.slot for wait in decoding.waits], slots, "right")]


def _guesses(
    written_times: Floats, times_s: Floats, anchor: Anchor, grid: Grid
) -> Iterator[tuple[float, float]]:
    """Written and real times to hold the curve where no note does: at the anchor and in long
    rests."""
    start = grid.written_time(anchor.slot)
    for time in (start, grid.written_time(grid.beat_from(anchor.slot + 1, 1) - 1)):
        yield time, anchor.seconds + (time - start) * anchor.period_s
    known = sorted([(start, anchor.seconds), *zip(written_times, times_s, strict=True)])
    for (first, first_s), (last, last_s) in pairwise(known):
        for beats in range(_GUESS_EVERY_BEATS, int(last - first), _GUESS_EVERY_BEATS):
            yield first + beats, first_s + (last_s - first_s) * beats / (last - first)
