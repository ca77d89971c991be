"""Fits the beats to quantised notes by iteratively reweighted least squares, which discounts
outliers, and learns the microtiming from the residuals."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from beatsync_pi._engine.core import Meter

from .microtiming import Microtiming
from .observations import PLACES, Observation
from .slot_decoder import Anchor
from .smoothing import Floats, Smoother, TempoPrior

_FITS = 3
_FIRST_PRIOR = TempoPrior(0.008, 0.6)
_OUTLIER_SIGMAS = 2.5
_SHARED_ERROR = 2.0  # neighbouring notes err together, so each says less than its sigma suggests
_GUESS_SIGMA_S = 0.1
_GUESS_EVERY_BEATS = 12
_SHORTEST_BEAT_SHARE = 1 / 3  # only playing with no beat in it comes near


class Fit(NamedTuple):
    first_beat: int  # a downbeat
    beats_s: list[float]  # whole bars, and the downbeat after them
    prior: TempoPrior


def fit_beats(
    notes: Sequence[Observation],
    slots: Sequence[int],
    free_beats: Sequence[int],
    anchor: Anchor,
    microtiming: Microtiming,
    meter: Meter,
) -> Fit:
    """At `free_beats` the tempo may change by any amount."""
    per_bar = meter.beats_per_bar
    first_beat = min(min(slots) // PLACES, anchor.beat) // per_bar * per_bar
    beats = (max(max(slots) // PLACES, anchor.beat) // per_bar + 1) * per_bar - first_beat + 1
    times_s, voices, sigma_ratios, *_ = map(np.array, zip(*notes, strict=True))
    positions = np.array([slot / PLACES - first_beat for slot in slots])
    places = np.array([slot % PLACES for slot in slots])
    guesses = _guesses(positions, times_s, anchor._replace(beat=anchor.beat - first_beat))
    guessed_positions, guessed_s = np.transpose(list(guesses))
    lates_s, prior = microtiming.offsets_s[voices, places], _FIRST_PRIOR
    for fit in range(_FITS):
        offsets_s = microtiming.offsets_s[voices, places]
        variances = (microtiming.sigmas_s[voices] * sigma_ratios) ** 2
        variances += ((lates_s - offsets_s) / _OUTLIER_SIGMAS) ** 2
        smoother = Smoother(
            np.append(guessed_positions, positions),
            np.append(guessed_s, times_s - offsets_s),
            np.append(np.full_like(guessed_s, _GUESS_SIGMA_S**2), _SHARED_ERROR * variances),
            beats,
            anchor.period_s,
            [beat - first_beat for beat in free_beats],
        )
        if fit == 1:  # once is enough, when the first fit has shown up the outliers
            prior = smoother.likeliest_prior()
        beats_s = smoother.beats_s(prior)
        lates_s = times_s - np.interp(positions, np.arange(beats), beats_s)
        microtiming.learn(voices, places, sigma_ratios, lates_s)
    shortest_s = _SHORTEST_BEAT_SHARE * anchor.period_s
    in_order_s = accumulate(beats_s.tolist(), lambda last_s, at_s: max(at_s, last_s + shortest_s))
    return Fit(first_beat, list(in_order_s), prior)


def _guesses(positions: Floats, times_s: Floats, anchor: Anchor) -> Iterator[tuple[float, float]]:
    """Positions and times to hold the curve where no note does: at the anchor and in long rests."""
    for beats in (0, 1 - 1 / PLACES):
        yield anchor.beat + beats, anchor.seconds + beats * anchor.period_s
    known = sorted([(anchor.beat, anchor.seconds), *zip(positions, times_s, strict=True)])
    for (first, first_s), (last, last_s) in pairwise(known):
        for beats in range(_GUESS_EVERY_BEATS, int(last - first), _GUESS_EVERY_BEATS):
            yield first + beats, first_s + (last_s - first_s) * beats / (last - first)
