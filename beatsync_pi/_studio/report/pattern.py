"""What a song's drummer plays where in the bar: a histogram of slots for each voice.

It is smoothed as an n-gram model is, by absolute discounting and interpolation. A voice's slots
back off to its places in the beat, those to every voice's places, and those to what is usual.
"""

import math
from collections.abc import Sequence

import numpy as np

from beatsync_pi._engine.core import Meter

from .grid import Grid
from .observations import PLACES, VOICES, Observation
from .smoothing import Floats

# How often drummers play each place of a beat, against the beat itself.
_USUAL_IN_TWO = (1, 0.003, 0.02, 0.2, 0.06, 0.003, 0.5, 0.006, 0.1, 0.2, 0.02, 0.003)
_USUAL_IN_THREE = (1, 0.003, 0.1, 0.003, 0.4, 0.003, 0.1, 0.003, 0.5, 0.003, 0.1, 0.003)
_USUAL_IN_AN_EIGHTH = (1, 0.003, 0.003, 0.02, 0.02, 0.003, 0.25, 0.003, 0.02, 0.02, 0.003, 0.003)
_PRIOR_NOTES = 10.0
_PRIOR_SHARE = 0.35  # of the voice's notes, added to those: fills go where the pattern does not
_DISCOUNT_NOTES = 0.7  # taken off each count, or a misplaced note would vouch for itself
_DOTTED_BEATS = (0.75, 1.5)
_DOTTED_WITHIN = 0.08  # as a share
_RIFF_LOG_RATE = math.log(0.6)


def usual_odds(meter: Meter) -> Sequence[float]:
    if meter.in_eighths:
        return _USUAL_IN_AN_EIGHTH
    return _USUAL_IN_THREE if meter.compound else _USUAL_IN_TWO


class Pattern:
    """How many notes each voice plays in each slot of a bar, on average. A short bar is taken for
    the start of a usual one, and a long bar goes round again."""

    def __init__(self, notes: Sequence[Observation], slots: Sequence[int], grid: Grid) -> None:
        meter, bars = grid.meter, len(set(map(grid.bar_at, slots))) or 1
        by_slot = np.zeros((VOICES, grid.bar_slots))
        for note, slot in zip(notes, slots, strict=True):
            by_slot[note.voice, grid.in_bar(slot) % grid.bar_slots] += 1
        by_place = by_slot.reshape(VOICES, -1, PLACES).sum(axis=1)
        totals = by_slot.sum(axis=1, keepdims=True)
        prior_notes = _PRIOR_NOTES + _PRIOR_SHARE * totals
        shares = _smoothed(by_place.sum(axis=0), np.array(usual_odds(meter)), _PRIOR_NOTES)
        shares = _smoothed(by_place, shares, prior_notes)
        shares = _smoothed(by_slot, np.tile(shares, meter.beats_per_bar), prior_notes)
        self.notes_per_beat = len(notes) / bars / meter.beats_per_bar
        log_rates = np.log(shares * np.maximum(totals, 1) / bars)
        self._log_rates: list[list[float]] = log_rates.tolist()
        # A dotted riff crosses the bar lines on any sixteenth, and would pass for a new tempo.
        log_rates[:, :: PLACES // 4] = log_rates[:, :: PLACES // 4].clip(_RIFF_LOG_RATE)
        self._riff_log_rates: list[list[float]] = log_rates.tolist()

    def log_rates(self, note: Observation, beat_s: float) -> list[float]:
        """For each slot of a bar, of notes like that one."""
        is_riff = note.repeats_s and _is_dotted(note.repeats_s / beat_s)
        return (self._riff_log_rates if is_riff else self._log_rates)[note.voice]


def _is_dotted(beats: float) -> bool:
    return any(abs(beats / dotted - 1) < _DOTTED_WITHIN for dotted in _DOTTED_BEATS)


def _smoothed(counts: Floats, prior: Floats, prior_notes: Floats | float) -> Floats:
    """Each row's counts as shares, drawn towards the prior as if by that many more notes."""
    return _shares(np.maximum(counts - _DISCOUNT_NOTES, 0) + prior_notes * _shares(prior))


def _shares(weights: Floats) -> Floats:
    totals: Floats = weights.sum(axis=-1, keepdims=True)
    return weights / totals
