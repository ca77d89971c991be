"""Finds the songs in a recording of a rehearsal or a set.

A song is steady playing: strokes that recur at some interval, as talk and stray hits do not. After
a break, the same song goes on unless there is a new count or another tempo, or the break is longer
than any that a song has. With a chart, it also goes on until the chart ends.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from beatsync_pi._engine.core import Stroke

from .recurrence import MOST_STRAYS, are_steady, share_a_tempo
from .smoothing import Floats

_TOGETHER_S = 0.04  # strokes this close are one onset

_SILENCE_S = 2.5  # longer than any gap in a count
_SHORTEST_BREAK_S = 5.0
_LONGEST_HOLD_S = 10.0  # after a shorter break, a new tempo is a new section
_LONGEST_BREAK_S = 45.0  # sixteen slow bars
_BUSIEST_BREAK_SHARE = 0.25  # of the playing's energy: more than that is a fill or a solo
_COUNTED_WITHIN_S = 8.0  # of the first steady stroke, which is often the count's own
_SHORTEST_SONG_S = 8.0
_ENDING_S = 6.0  # a ritardando and a last chord, which are not steady
_BUSY_GAP_S = 1.2
_USUAL_GAP_QUANTILE = 0.9
_WIDE_GAP_RATIO = 1.3

_COMPARED_S = 12.0

IsCount = Callable[[Sequence[Stroke]], bool]
"""Whether the strokes begin with a count."""


class Span(NamedTuple):
    start_s: float  # when to arm the box for it
    end_s: float


def find_songs(
    strokes: Sequence[Stroke],
    duration_s: float,
    is_count: IsCount,
    written_end_s: Callable[[float], float] | None = None,
) -> list[Span]:
    """At least one. The strokes must be in order. `written_end_s` tells when the chart ends for a
    box that is armed at a given time."""
    playing = _Playing(strokes, is_count)
    songs: list[Span] = []  # from each one's first steady stroke to its last
    for passage in playing.steady_passages():
        if songs and playing.goes_on(songs[-1], passage):
            songs[-1] = songs[-1]._replace(end_s=passage.end_s)
        elif passage.end_s - passage.start_s >= _SHORTEST_SONG_S:
            songs.append(passage)
    if written_end_s and len(songs) > 1:
        songs = _joined(songs, playing, written_end_s)
    if not songs:
        return [Span(0.0, duration_s)]
    if len(songs) == 1:
        start_s = playing.count_s(0.0, songs[0]) or 0.0
        return [Span(start_s, playing.last_s(songs[0], duration_s, _LONGEST_BREAK_S))]
    afters_s = [0.0, *(each.end_s for each in songs)]
    starts_s = list(map(playing.start_s, afters_s, songs))
    limits_s = [*starts_s[1:], duration_s]
    return [
        Span(start_s, playing.last_s(song, limit_s, _BUSY_GAP_S))
        for start_s, song, limit_s in zip(starts_s, songs, limits_s, strict=True)
    ]


def _joined(
    songs: Sequence[Span], playing: "_Playing", written_end_s: Callable[[float], float]
) -> list[Span]:
    """A band may count itself back in after a hold, but what runs on well past the chart's end
    from a new count is a fresh attempt at the song."""
    joined: list[Span] = []
    end_s = 0.0
    for song in songs:
        after_s = joined[-1].end_s if joined else 0.0
        if song.start_s < end_s and (
            song.end_s < end_s + _ENDING_S or playing.count_s(after_s, song) is None
        ):
            joined[-1] = joined[-1]._replace(end_s=song.end_s)
        else:
            joined.append(song)
            end_s = written_end_s(playing.start_s(after_s, song))
    return joined


class _Playing:
    def __init__(self, strokes: Sequence[Stroke], is_count: IsCount) -> None:
        self._strokes, self._is_count = strokes, is_count
        times_s = np.array([each.seconds for each in strokes])
        self._onsets_s = times_s[np.diff(times_s, prepend=-np.inf) > _TOGETHER_S]
        self._steady_s = self._onsets_s[are_steady(self._onsets_s)]

    def steady_passages(self) -> list[Span]:
        breaks = np.flatnonzero(np.diff(self._steady_s) > _SHORTEST_BREAK_S) + 1
        runs = np.split(self._steady_s, breaks)
        return [_without_strays(run) for run in runs if len(run) > MOST_STRAYS]

    def goes_on(self, song: Span, passage: Span) -> bool:
        """Whether a passage is more of the song before it."""
        rest = Span(song.end_s + _TOGETHER_S, passage.start_s - _TOGETHER_S)
        if self._energy(rest) > _BUSIEST_BREAK_SHARE * min(map(self._energy, (song, passage))):
            return True
        if rest.end_s - rest.start_s > _LONGEST_BREAK_S:
            return False
        ending_s = self._onsets(max(song.start_s, song.end_s - 2 * _COMPARED_S), song.end_s)
        is_hold = rest.end_s - rest.start_s < _LONGEST_HOLD_S
        fits = is_hold or share_a_tempo(ending_s, self._first_onsets(passage))
        return fits and self.count_s(song.end_s, passage) is None

    def start_s(self, after_s: float, song: Span) -> float:
        count_s = self.count_s(after_s, song)
        return self.opening_s(after_s, song, _BUSY_GAP_S) if count_s is None else count_s

    def count_s(self, after_s: float, song: Span) -> float | None:
        """Just before the song's count, which a drumless intro may part from its playing."""
        if not after_s and self._is_count(self._between(0, self._onsets_s[0] + _COMPARED_S)):
            return 0.0  # the box started here, and a fill after a rest can pass for a later count
        opening_s = self.opening_s(after_s, song)
        if opening_s > song.start_s - _COMPARED_S and self._is_count(
            self._between(opening_s, song.start_s + _COUNTED_WITHIN_S)
        ):
            return opening_s
        earlier_s = self._onsets(
            max(after_s + _TOGETHER_S, opening_s - _LONGEST_BREAK_S), opening_s
        )
        for burst_s in np.split(earlier_s, np.flatnonzero(np.diff(earlier_s) > _SILENCE_S) + 1)[
            ::-1
        ]:
            if (
                len(burst_s) > 1
                and self._is_count(self._between(burst_s[0], burst_s[-1]))
                and share_a_tempo(burst_s, self._first_onsets(song))
            ):
                return self.opening_s(after_s, Span(burst_s[0], burst_s[-1]))
        return None

    def opening_s(self, after_s: float, song: Span, silence_s: float = _SILENCE_S) -> float:
        """A moment in the last silence before the song's steady playing."""
        times_s = [after_s, *self._onsets(after_s + _TOGETHER_S, song.start_s).tolist()]
        for before_s, seconds in reversed(list(pairwise(times_s))):
            if seconds - before_s > silence_s:
                return float(seconds - silence_s / 2)
        return max(song.start_s - _SHORTEST_BREAK_S / 2, after_s) if after_s else 0.0

    def last_s(self, song: Span, limit_s: float, longest_gap_s: float) -> float:
        """Just after the song's last stroke, or `limit_s` if nothing comes between."""
        for before_s, seconds in pairwise(self._onsets(song.end_s, limit_s).tolist()):
            is_ending = seconds < song.end_s + _ENDING_S and seconds - before_s < _SILENCE_S
            if seconds - before_s > longest_gap_s and not is_ending:
                return float(before_s + _BUSY_GAP_S)
        return limit_s

    def _first_onsets(self, song: Span) -> Floats:
        return self._onsets(song.start_s, min(song.end_s, song.start_s + _COMPARED_S))

    def _onsets(self, start_s: float, end_s: float) -> Floats:
        return self._onsets_s[(start_s <= self._onsets_s) & (self._onsets_s <= end_s)]

    def _between(self, start_s: float, end_s: float) -> Sequence[Stroke]:
        first, stop = (
            bisect_left(self._strokes, seconds, key=lambda stroke: stroke.seconds)
            for seconds in (start_s, end_s + _TOGETHER_S / 2)
        )
        return self._strokes[first:stop]

    def _energy(self, span: Span) -> float:
        """In a second."""
        total = sum(each.strength**2 for each in self._between(*span))
        return total / max(span.end_s - span.start_s, _TOGETHER_S)


def _without_strays(run_s: Floats) -> Span:
    """Stray hits at either end are parted from the playing by a gap longer than its own."""
    gaps_s = np.diff(run_s)
    usual_s = np.quantile(gaps_s, _USUAL_GAP_QUANTILE)
    wide = np.flatnonzero(gaps_s > max(_BUSY_GAP_S, _WIDE_GAP_RATIO * usual_s))
    first = max(wide[wide < MOST_STRAYS] + 1, default=0)
    last = min(wide[wide >= max(len(gaps_s) - MOST_STRAYS, first)], default=len(gaps_s))
    return Span(float(run_s[first]), float(run_s[last]))
