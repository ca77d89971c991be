"""Which song is meant, and which run of it the others are laid on."""

from collections.abc import Sequence

import numpy as np

from beatsync_pi._engine.core import Ruler
from beatsync_pi._studio.form.outlines import Outlines
from beatsync_pi._studio.report.observations import PLACES

from .agreement import Comparisons, beat_outlines
from .runs import Run

_MOST_SONGS = 24
_RINGS_OUT_BARS = 2  # a chart may go on for so long after the last stroke
_CANDIDATES = 3
_OVERHANG_BARS = 2
_OVERHANG_JUMPS = 1.5  # a reference that lacks part of the song is worse than one jump


def reference_of(runs: Sequence[Run], comparisons: Comparisons) -> Run:
    """The song meant is the one that fits its chart, then the one in most recordings, then the one
    in the first recording, then the one played most often."""
    songs: list[list[Run]] = []
    for run in sorted(runs, key=_standing, reverse=True):
        same = (song for song in songs if not comparisons.disagreement(run, _longest(song)))
        if song := next(same, None):
            song.append(run)
        elif len(songs) < _MOST_SONGS:
            songs.append([run])

    def claim(song: Sequence[Run]) -> tuple[int, ...]:
        sources = {run.source for run in song}
        return fits_chart(song[0]), len(sources), -min(sources), len(song), -runs.index(song[0])

    return _best_run(max(songs, key=claim), comparisons)


def bars_past_chart(run: Run) -> int:
    """From the chart's last bar to that of the run's last stroke. It is 0 with no chart."""
    if not run.chart:
        return 0
    last = run.notes[-1].slot // PLACES
    place = run.song_beat(last) or last
    return Ruler(run.chart).bar_at(place * run.meter.ticks_per_beat) - len(run.chart.bars) + 1


def fits_chart(run: Run) -> bool:
    """The last stroke may fall on the downbeat after the chart."""
    return bool(run.chart and run.chart.ends and -_RINGS_OUT_BARS <= bars_past_chart(run) <= 1)


def _standing(run: Run) -> tuple[bool, bool]:
    return fits_chart(run), run.counted


def _longest(runs: Sequence[Run]) -> Run:
    return max(runs, key=lambda run: run.beats)


def _best_run(song: Sequence[Run], comparisons: Comparisons) -> Run:
    """The one on which the others lie most plainly. If nothing tells them apart, the first."""
    equals = [run for run in song if _standing(run) == _standing(song[0])]

    def trouble(reference: Run) -> tuple[float, float]:
        longest_overhang = _OVERHANG_BARS * reference.meter.beats_per_bar
        jumps = blur = 0.0
        for run in (each for each in song if each is not reference):
            laid = comparisons.alignment(run, reference)
            jumps += laid.jumps + laid.slips + _OVERHANG_JUMPS * (laid.overhang > longest_overhang)
            if laid.slips:  # either may be the one that slipped
                places, beats = list(laid.partners), list(laid.partners.values())
                both = beat_outlines(run)[beats] + beat_outlines(reference)[places]
                blur += _regularity(both, beats, run) - _regularity(both, places, reference)
        return jumps, blur

    best, least = equals[0], trouble(equals[0])
    for run in [*equals[1:_CANDIDATES], _longest(equals)]:
        if least[0] and (its := trouble(run)) < least:
            best, least = run, its
    return best


def _regularity(outlines: Outlines, beats: Sequence[int], run: Run) -> float:
    """How alike the same beats of all the bars are, if the outlines are those beats of the run."""
    ruler = Ruler.of(run.meter, run.chart)
    in_bar = np.array([ruler.place(beat * run.meter.ticks_per_beat)[1] for beat in beats])
    alike = (outlines[in_bar == beat] for beat in set(in_bar.tolist()))
    return sum(float(each.sum(axis=0) @ each.mean(axis=0)) for each in alike)
