"""Chooses each beat's candidate in the light of the whole song, with a hidden Markov model.

The feel is the hidden state, and seldom changes from one beat to the next. Each round weighs every
candidate by its timing, its figure and the feel around it. The next round learns the drummer's
timing and usual figures from the result, as in expectation-maximisation.
"""

from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from beatsync_pi._engine.core import Meter

from .beats import Assignment, BeatWindow
from .candidates import CLASH, Candidate, candidates_of
from .figure_prior import ByFeel, learnt_priors
from .timing_model import TimingModel

_ROUNDS = 3  # of learning
_FEEL_SHARES = np.array([0.7, 0.2, 0.1])
_FEEL_CHANGE = 0.03  # the chance, at each beat, that the feel is drawn afresh
_HIGHEST_FIRST_PRIOR = 0.04
_PRUNE_BELOW = 1e-4
_TINY = 1e-200  # keeps a beat of absurdly many strokes from having no candidate at all


def quantise(beats: Sequence[BeatWindow], meter: Meter) -> list[Assignment]:
    song = [candidates_of(beat, meter) for beat in beats]
    posteriors = _posteriors(beats, song, list(map(_first_priors, song)), TimingModel())
    for _ in range(_ROUNDS):
        timing = TimingModel.learn(_best_path(beats, song, posteriors))
        priors = learnt_priors(song, posteriors, [beat.written.in_bar for beat in beats])
        posteriors = _posteriors(beats, song, priors, timing)
        _prune(song, posteriors)
    return list(_best_path(beats, song, posteriors))


def _first_priors(candidates: Sequence[Candidate]) -> ByFeel:
    """Capped, since a shuffle has fewer figures than straight time, so each of them is likelier.

    Until the song's figures are known, that would outvote the timing of a sparse groove in every
    bar, and learning would then confirm the mistake. An empty beat is the same in every feel.
    """
    caps = [[_HIGHEST_FIRST_PRIOR if each.figure else 1] for each in candidates]
    return np.minimum([each.prior for each in candidates], caps)


def _prune(song: list[list[Candidate]], posteriors: list[ByFeel]) -> None:
    """Most beats are settled after one round, which makes the later ones quick."""
    for index, posterior in enumerate(posteriors):
        alive = posterior.sum(axis=1) > _PRUNE_BELOW
        song[index], posteriors[index] = list(compress(song[index], alive)), posterior[alive]


def _posteriors(
    beats: Sequence[BeatWindow],
    song: Sequence[Sequence[Candidate]],
    priors: Sequence[ByFeel],
    timing: TimingModel,
) -> list[ByFeel]:
    """The forward-backward algorithm, over feels."""
    joints = [
        np.maximum(prior * [[_likelihood(beat, each, timing)] for each in candidates], _TINY)
        for beat, candidates, prior in zip(beats, song, priors, strict=True)
    ]
    evidence = np.array([joint.sum(axis=0) for joint in joints])
    around = _forward(evidence) * _forward(evidence[::-1])[::-1] / _FEEL_SHARES
    scales = around / (evidence * around).sum(axis=1, keepdims=True)
    return list(map(np.multiply, joints, scales))


def _likelihood(beat: BeatWindow, candidate: Candidate, timing: TimingModel) -> float:
    likelihood = CLASH**candidate.clashes
    for onset, tick in zip(beat.onsets, candidate.ticks, strict=True):
        likelihood *= timing.likelihood(beat, onset, tick)
    return likelihood


def _forward(evidence: ByFeel) -> ByFeel:
    """The feel to expect at each beat, given those before it."""
    expected = [_FEEL_SHARES]
    for of_beat in evidence[:-1]:
        heard = expected[-1] * of_beat
        expected.append((1 - _FEEL_CHANGE) / heard.sum() * heard + _FEEL_CHANGE * _FEEL_SHARES)
    return np.array(expected)


def _best_path(
    beats: Sequence[BeatWindow], song: Sequence[Sequence[Candidate]], posteriors: Sequence[ByFeel]
) -> Iterator[Assignment]:
    """The Viterbi algorithm. A drum played early for a beat cannot be on that beat again."""
    paths: list[tuple[float, Candidate, int]] = []
    steps = []
    for candidates, posterior in zip(song, posteriors, strict=True):
        best = max((score for score, _, _ in paths), default=1.0)
        grown = []
        for candidate, chance in zip(candidates, posterior.sum(axis=1).tolist(), strict=True):
            ways_in = (
                (score * CLASH ** len(before.on_next_beat & candidate.on_beat), index)
                for index, (score, before, _) in enumerate(paths)
            )
            score, index = max(ways_in, default=(1.0, 0))
            grown.append((score / best * chance, candidate, index))
        steps.append(paths := grown)
    index = max(range(len(paths)), key=lambda last: paths[last][0])
    chosen = []
    for step in reversed(steps):
        _, candidate, index = step[index]
        chosen.append(candidate)
    for beat, candidate in zip(beats, reversed(chosen), strict=True):
        for onset, tick in zip(beat.onsets, candidate.ticks, strict=True):
            yield beat, onset, tick
