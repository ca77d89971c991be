"""What a song's drummer plays where in the bar: a histogram of slots for each voice.

It is smoothed as an n-gram model is, by absolute discounting and interpolation. A voice's slots
back off to its places in the beat, those to every voice's places, and those to what is usual.
"""

from collections.abc import Sequence

import numpy as np

from beatsync_pi._engine.core import Meter

from .observations import PLACES, VOICES, Observation
from .smoothing import Floats

# How often drummers play each place of a beat, against the beat itself.
_USUAL_IN_TWO = (1, 0.003, 0.02, 0.2, 0.06, 0.003, 0.5, 0.006, 0.1, 0.2, 0.02, 0.003)
_USUAL_IN_THREE = (1, 0.003, 0.1, 0.003, 0.4, 0.003, 0.1, 0.003, 0.5, 0.003, 0.1, 0.003)
_USUAL_IN_AN_EIGHTH = (1, 0.003, 0.003, 0.02, 0.02, 0.003, 0.25, 0.003, 0.02, 0.02, 0.003, 0.003)
_PRIOR_NOTES = 10.0
_PRIOR_SHARE = 0.35  # of the voice's notes, added to those: fills go where the pattern does not
_DISCOUNT_NOTES = 0.7  # taken off each count, or a misplaced note would vouch for itself


def usual_odds(meter: Meter) -> Sequence[float]:
    if meter.in_eighths:
        return _USUAL_IN_AN_EIGHTH
    return _USUAL_IN_THREE if meter.compound else _USUAL_IN_TWO


class Pattern:
    """How many notes each voice plays in each slot of a bar, on average."""

    def __init__(self, notes: Sequence[Observation], slots: Sequence[int], meter: Meter) -> None:
        self.bar_slots = PLACES * meter.beats_per_bar
        bars = len({slot // self.bar_slots for slot in slots}) or 1
        by_slot = np.zeros((VOICES, self.bar_slots))
        for note, slot in zip(notes, slots, strict=True):
            by_slot[note.voice, slot % self.bar_slots] += 1
        by_place = by_slot.reshape(VOICES, -1, PLACES).sum(axis=1)
        totals = by_slot.sum(axis=1, keepdims=True)
        prior_notes = _PRIOR_NOTES + _PRIOR_SHARE * totals
        shares = _smoothed(by_place.sum(axis=0), np.array(usual_odds(meter)), _PRIOR_NOTES)
        shares = _smoothed(by_place, shares, prior_notes)
        shares = _smoothed(by_slot, np.tile(shares, meter.beats_per_bar), prior_notes)
        self.log_rates = np.log(shares * np.maximum(totals, 1) / bars)
        self.notes_per_beat = len(notes) / bars / meter.beats_per_bar


def _smoothed(counts: Floats, prior: Floats, prior_notes: Floats | float) -> Floats:
    """Each row's counts as shares, drawn towards the prior as if by that many more notes."""
    return _shares(np.maximum(counts - _DISCOUNT_NOTES, 0) + prior_notes * _shares(prior))


def _shares(weights: Floats) -> Floats:
    totals: Floats = weights.sum(axis=-1, keepdims=True)
    return weights / totals
