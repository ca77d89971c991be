"""No count is heard. The clock comes in at the band's own bar, or not at all."""

import numpy as np
import pytest
from support.following import ROCK, SYNCOPATED, Run, bar, perform

from beatsync_pi._engine.core import Drum, Meter, Song, Stroke, Tracker

PLAIN = bar("X.X.", ".X.X")
FOUR_ON_THE_FLOOR = bar("XXXX", ".X.X")


def assert_joins(run, true_s, by_bar=5):
    meter = run.core.song.meter
    assert run.cue.tick % meter.ticks_per_bar == 0
    first = run.cue.tick // meter.ticks_per_beat
    assert 0 < first <= (by_bar - 1) * meter.beats_per_bar
    ticks = run.beat_ticks[: len(true_s) - first]
    assert ticks[0].number == run.cue.tick
    assert [tick.seconds for tick in ticks] == pytest.approx(true_s[first:], abs=0.04)


@pytest.mark.parametrize("bpm", [72, 120, 164])
@pytest.mark.parametrize("groove", [ROCK, SYNCOPATED, PLAIN, FOUR_ON_THE_FLOOR])
def test_joins_within_four_bars(groove, bpm):
    strokes, true_s = perform([groove] * 8, lambda _: bpm, taps=0, noise_s=0.008)
    assert_joins(Run.armed(Song(expected_bpm=bpm * 0.96)).play(strokes), true_s)


def test_joins_a_waltz():
    strokes, true_s = perform([bar("X..", ".xx", beats=3)] * 10, lambda _: 126, beats=3, taps=0)
    assert_joins(Run.armed(Song(Meter(3), 126)).play(strokes), true_s)


def test_joins_with_no_tempo_to_go_by():
    strokes, true_s = perform([SYNCOPATED] * 12, lambda _: 100, taps=0, noise_s=0.008)
    assert_joins(Run.armed().play(strokes), true_s, by_bar=9)


def test_numbers_the_bars_for_the_published_trackers_too():
    strokes, true_s = perform([ROCK] * 8, taps=0, noise_s=0.003)
    assert_joins(Run.armed(Song(expected_bpm=120, tracker=Tracker.BKEEPER)).play(strokes), true_s)


def after(opening, bars=8, bpm=120):
    """The song's own strokes and beats, with the opening bars played before them."""
    strokes, true_s = perform(opening + [ROCK] * bars, lambda _: bpm, taps=0, noise_s=0.006)
    return strokes, true_s[4 * len(opening) :]


@pytest.mark.parametrize(
    "opening",
    [
        [bar(snare="x...x...X.X.XXXX")],
        [bar(kick="X..X..X."), []],
    ],
    ids=["a count that runs into a fill", "a check of the kick"],
)
def test_the_first_bar_is_the_bands(opening):
    strokes, true_s = after(opening)
    assert_joins(Run.armed(Song(expected_bpm=120)).play(strokes), true_s)


def test_a_count_on_the_kick_at_another_tempo_is_believed_once_the_band_plays_to_it():
    strokes, true_s = after([bar(kick="xxxx")], bpm=90)
    assert_joins(Run.armed(Song(expected_bpm=132)).play(strokes), true_s)


@pytest.mark.parametrize("first_beat", [1, 1.5])
def test_waits_if_the_first_kick_does_not_fit_as_the_one(first_beat):
    strokes, true_s = perform([bar("X.xx.x..", "..X...X.")] * 12, taps=0, noise_s=0.006)
    entered = [each for each in strokes if each.seconds > true_s[0] + 0.5 * first_beat - 0.05]
    assert Run.armed(Song(expected_bpm=120)).play(entered).cue is None


def test_waits_if_the_song_began_long_before_its_first_kick():
    strokes, _ = after([bar(snare="x..x.xx.")] * 4)
    assert Run.armed(Song(expected_bpm=120)).play(strokes).cue is None


def test_waits_if_the_band_plays_at_another_tempo_than_the_songs():
    strokes, _ = after([], bpm=96)
    assert Run.armed(Song(expected_bpm=120)).play(strokes).cue is None


@pytest.mark.parametrize("seed", range(3))
def test_playing_with_no_beat_starts_nothing(seed):
    rng = np.random.default_rng(seed)
    times_s = np.cumsum(0.08 + rng.exponential(0.25, 80))
    strokes = [Stroke(s, Drum(rng.integers(2)), rng.uniform(0.4, 1)) for s in times_s]
    assert Run.armed(Song(expected_bpm=120)).play(strokes).cue is None


def test_the_status_gives_the_bands_bar():
    strokes, true_s = after([])
    run = Run.armed(Song(expected_bpm=120)).play(
        [s for s in strokes if s.seconds < true_s[21]], tail_s=0
    )
    assert run.until(true_s[21] + 0.2).core.status[6:8] == (6, 2)
