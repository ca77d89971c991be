"""The stochastic drummer of Adey, Real-time Beat Tracking (2020), 7.2.1.2, after Robertson.

Each note of a one-bar pattern is played with its own probability, the length of the beat takes a
random step at every beat, and every stroke lands a little off its place. This one also counts in,
follows a tempo curve, plays fills and flams, and tells where each stroke was meant to be.
"""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from beatsync_pi._engine.core import Drum, Meter, Stroke

_LEAD_IN_S = 1.0
_RING_OUT_S = 1.0
_COUNT_IN_STRENGTH = 0.7
_SOFTEST = 0.05
_MOST_WANDER = 0.25  # of the curve's beat, so that a long song stays playable
_FINEST_DIVISION = 96  # of a beat
_FLAM_S = (0.02, 0.04)  # the least and most by which a grace stroke leads
_GRACE_STRENGTH = 0.5  # of its main stroke's


class PatternNote(NamedTuple):
    beat: float  # within the bar, from 0
    drum: Drum
    probability: float = 1.0
    strength: float = 0.85
    flam: bool = False
    late_beats: float = 0.0  # played so far from its written place, as in a light swing


Pattern = Sequence[PatternNote]


class Performance(NamedTuple):
    strokes: list[Stroke]  # in order, with the count-in
    beats_s: list[float]  # the true beats, from the first downbeat to the last
    fills_s: list[tuple[float, float]]  # where each begins and ends
    duration_s: float
    places: list[Fraction]  # of each stroke, in beats from the first downbeat
    # The note that each stroke plays. A flam's two strokes share their note and place.
    notes: list[PatternNote]


@dataclass(frozen=True)
class Drummer:
    groove: Pattern
    bpm_at: Callable[[int], float]  # the tempo meant at each beat, from 0, in the meter's beats
    bars: int = 16
    meter: Meter = field(default_factory=Meter)
    fills: Sequence[Pattern] = ()  # one of them replaces the last bar of each phrase
    phrase_bars: int = 8
    count_in: bool = True
    count_taps: int | None = None  # one on each beat; None for one bar
    interval_noise_s: float = 0.0  # standard deviations
    timing_noise_s: float = 0.0
    strength_noise: float = 0.0

    @property
    def count_beats(self) -> int:
        return self.count_taps or self.meter.beats_per_bar

    def play(self, seed: int = 0) -> Performance:
        """The song ends with a kick on the downbeat after its last bar."""
        rng = random.Random(seed)
        per_bar, count_beats = self.meter.beats_per_bar, self.count_beats
        times_s = self._beat_times(rng)
        bars = [(bar * per_bar, self._bar(bar, rng)) for bar in range(self.bars)]
        ending = (self.bars * per_bar, [PatternNote(0, Drum.KICK)])
        played = sorted(
            (stroke, _place(note) + first_beat, note)
            for first_beat, pattern in [(-count_beats, self._count()), *bars, ending]
            for note in pattern
            if rng.random() < note.probability
            for stroke in self._strokes(note, times_s, count_beats + first_beat, rng)
        )
        beats_s = times_s[count_beats:-1]
        fills_s = [
            (beats_s[bar * per_bar], beats_s[(bar + 1) * per_bar])
            for bar in filter(self._is_fill, range(self.bars))
        ]
        strokes, places, notes = map(list, zip(*played, strict=True))
        return Performance(strokes, beats_s, fills_s, beats_s[-1] + _RING_OUT_S, places, notes)

    def _beat_times(self, rng: random.Random) -> list[float]:
        """From the first tap of the count-in to a beat past the end."""
        per_bar = self.meter.beats_per_bar
        times_s = [_LEAD_IN_S + tap * 60 / self.bpm_at(0) for tap in range(self.count_beats + 1)]
        wander_s = 0.0
        for beat in range(self.bars * per_bar + 1):
            meant_s = 60 / self.bpm_at(beat)
            wander_s += rng.gauss(0, self.interval_noise_s)
            wander_s = max(-_MOST_WANDER * meant_s, min(wander_s, _MOST_WANDER * meant_s))
            times_s.append(times_s[-1] + meant_s + wander_s)
        return times_s

    def _count(self) -> Pattern:
        taps = self.count_beats if self.count_in else 0
        return [PatternNote(tap, Drum.SNARE, strength=_COUNT_IN_STRENGTH) for tap in range(taps)]

    def _is_fill(self, bar: int) -> bool:
        return bool(self.fills) and (bar + 1) % self.phrase_bars == 0

    def _bar(self, bar: int, rng: random.Random) -> Pattern:
        return rng.choice(self.fills) if self._is_fill(bar) else self.groove

    def _strokes(
        self, note: PatternNote, times_s: Sequence[float], downbeat: int, rng: random.Random
    ) -> list[Stroke]:
        beat = downbeat + int(note.beat)
        into_beat = note.beat % 1 + note.late_beats
        place_s = times_s[beat] + into_beat * (times_s[beat + 1] - times_s[beat])
        strength = max(_SOFTEST, min(note.strength + rng.gauss(0, self.strength_noise), 1))
        stroke = Stroke(place_s + rng.gauss(0, self.timing_noise_s), note.drum, strength)
        if not note.flam:
            return [stroke]
        grace_s = stroke.seconds - rng.uniform(*_FLAM_S)
        return [Stroke(grace_s, note.drum, _GRACE_STRENGTH * strength), stroke]


def _place(note: PatternNote) -> Fraction:
    return Fraction(note.beat).limit_denominator(_FINEST_DIVISION)
