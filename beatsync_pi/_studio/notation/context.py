"""Choosing each beat's reading in the light of the whole song.

The feel is a hidden state that seldom changes from one beat to the next. Each round weighs every
reading by its timing, its figure and the feel around it. The next round then knows the drummer's
timing and habits as the last one found them.
"""

from collections.abc import Iterator, Sequence
from itertools import compress
from operator import mul

from beatsync_pi._engine.core import Meter

from .beats import BeatWindow, Placed
from .grids import FEELS
from .habits import Beliefs, chances_by_habit
from .readings import CLASH, Reading, readings_of
from .touch import TimingModel

_ROUNDS = 3  # of learning
_FEEL_SHARES = (0.7, 0.2, 0.1)
_FEEL_CHANGE = 0.03  # the chance, at each beat, that the feel is drawn afresh
_MOST_UNHEARD_CHANCE = 0.04
_RULED_OUT = 1e-4
_TINY = 1e-200  # keeps a beat of absurdly many strokes from having no reading at all


def place_onsets(beats: Sequence[BeatWindow], meter: Meter) -> list[Placed]:
    song = [readings_of(beat, meter.compound) for beat in beats]
    unheard = [[_open_minded(reading) for reading in readings] for readings in song]
    beliefs = _beliefs(beats, song, unheard, TimingModel())
    for _ in range(_ROUNDS):
        timing = TimingModel.learn(_likeliest(beats, song, beliefs))
        chances = chances_by_habit(song, beliefs, meter.beats_per_bar)
        beliefs = _beliefs(beats, song, chances, timing)
        _drop_ruled_out(song, beliefs)
    return list(_likeliest(beats, song, beliefs))


def _open_minded(reading: Reading) -> Sequence[float]:
    """A shuffle has fewer figures than straight time, so each of them is likelier.

    Until habits are known, that would outvote the timing of a sparse groove in every bar, and
    learning would then confirm the mistake.
    """
    if not reading.figure:
        return reading.chances  # the same in every feel
    return [min(chance, _MOST_UNHEARD_CHANCE) for chance in reading.chances]


def _drop_ruled_out(song: list[list[Reading]], beliefs: list[Beliefs]) -> None:
    """Most beats are settled after one round, which makes the later ones quick."""
    for index, of_beat in enumerate(beliefs):
        alive = [sum(belief) > _RULED_OUT for belief in of_beat]
        song[index] = list(compress(song[index], alive))
        beliefs[index] = list(compress(of_beat, alive))


def _beliefs(
    beats: Sequence[BeatWindow],
    song: Sequence[Sequence[Reading]],
    chances: Sequence[Sequence[Sequence[float]]],
    timing: TimingModel,
) -> list[Beliefs]:
    """The forward-backward algorithm, over feels."""
    weights = [_weights(*of_beat, timing) for of_beat in zip(beats, song, chances, strict=True)]
    evidence = [[sum(feel) for feel in zip(*of_beat, strict=True)] for of_beat in weights]
    from_before = _expected_feels(evidence)
    from_after = _expected_feels(evidence[::-1])[::-1]
    beliefs = []
    for of_beat, own, before, after in zip(weights, evidence, from_before, from_after, strict=True):
        around = [before[feel] * after[feel] / _FEEL_SHARES[feel] for feel in FEELS]
        total = sum(map(mul, own, around))
        scales = [share / total for share in around]
        beliefs.append([list(map(mul, weight, scales)) for weight in of_beat])
    return beliefs


def _weights(
    beat: BeatWindow,
    readings: Sequence[Reading],
    chances: Sequence[Sequence[float]],
    timing: TimingModel,
) -> list[list[float]]:
    weights = []
    for reading, by_feel in zip(readings, chances, strict=True):
        fit = CLASH**reading.clashes
        for onset, tick in zip(beat.onsets, reading.ticks, strict=True):
            fit *= timing.fit(beat, onset, tick)
        weights.append([max(fit * chance, _TINY) for chance in by_feel])
    return weights


def _expected_feels(evidence: Sequence[Sequence[float]]) -> list[Sequence[float]]:
    """At each beat, from those before it in the list."""
    expected: list[Sequence[float]] = [_FEEL_SHARES]
    for of_beat in evidence[:-1]:
        heard = list(map(mul, expected[-1], of_beat))
        kept = (1 - _FEEL_CHANGE) / sum(heard)
        expected.append([kept * heard[feel] + _FEEL_CHANGE * _FEEL_SHARES[feel] for feel in FEELS])
    return expected


def _likeliest(
    beats: Sequence[BeatWindow], song: Sequence[Sequence[Reading]], beliefs: Sequence[Beliefs]
) -> Iterator[Placed]:
    """The best path of readings. A drum played early for a beat cannot be on that beat again."""
    paths: list[tuple[float, Reading, int]] = []
    steps = []
    for readings, of_beat in zip(song, beliefs, strict=True):
        best = max((score for score, _, _ in paths), default=1.0)
        grown = []
        for reading, belief in zip(readings, of_beat, strict=True):
            ways_in = (
                (score * CLASH ** len(before.on_next_beat & reading.on_beat), index)
                for index, (score, before, _) in enumerate(paths)
            )
            score, index = max(ways_in, default=(1.0, 0))
            grown.append((score / best * sum(belief), reading, index))
        steps.append(paths := grown)
    index = max(range(len(paths)), key=lambda last: paths[last][0])
    chosen = []
    for step in reversed(steps):
        _, reading, index = step[index]
        chosen.append(reading)
    for beat, reading in zip(beats, reversed(chosen), strict=True):
        for onset, tick in zip(beat.onsets, reading.ticks, strict=True):
            yield beat, onset, tick
