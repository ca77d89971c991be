import numpy as np
import pytest
from support.following import RATE_HZ, Run

from beatsync_pi._engine.core import Command, Core, Drum, Meter, Song, State, Stroke, Tick


def taps(*times_s, drum=Drum.SNARE, strength=0.7):
    return [Stroke(seconds, drum, strength) for seconds in times_s]


def even(count, gap_s, first_s=3.0, **how):
    return taps(*(first_s + gap_s * np.arange(count)), **how)


def assert_starts(run, at_s, bpm):
    assert run.cue.bpm == pytest.approx(bpm, rel=0.02)
    assert run.cue.seconds == pytest.approx(at_s, abs=0.015 * 60 / bpm)
    assert run.beat_ticks[0].seconds == pytest.approx(run.cue.seconds, abs=1e-4)


@pytest.mark.parametrize("bpm", [40, 73, 120, 240])
@pytest.mark.parametrize("beats", range(2, 8))
@pytest.mark.parametrize("drum", [Drum.KICK, Drum.SNARE])
def test_one_bar_of_taps_starts_the_next(bpm, beats, drum):
    run = Run.armed(Song(Meter(beats))).play(even(beats, 60 / bpm, drum=drum))
    assert_starts(run, 3 + beats * 60 / bpm, bpm)


@pytest.mark.parametrize(
    ("meter", "count", "gap_s", "expected_bpm", "bpm"),
    [
        ("6/8", 2, 1.0, None, 60),
        ("6/8", 6, 1 / 3, None, 60),
        ("6/8", 2, 1 / 3, 180, 180),
        ("6/8", 6, 0.5, 40, 40),
        ("12/8", 4, 0.8, None, 75),
        ("12/8", 4, 0.25, None, 240),
    ],
)
def test_compound_meters(meter, count, gap_s, expected_bpm, bpm):
    run = Run.armed(Song(Meter.parse(meter), expected_bpm)).play(even(count, gap_s))
    assert_starts(run, 3 + count * gap_s, bpm)


NOT_A_COUNT = {
    "a stray hit": taps(1),
    "three taps": even(3, 0.5, first_s=0.2),
    "uneven": taps(0.2, 0.7, 1.35, 1.7),
    "speeding up": taps(0.1, 0.8, 1.35, 1.75),
    "too fast": even(4, 0.15, first_s=1),
    "a stray hit just before": taps(2.8),
}


@pytest.mark.parametrize("name", NOT_A_COUNT)
def test_starts_nothing_and_the_drummer_can_count_again(name):
    run = Run.armed().play(NOT_A_COUNT[name], tail_s=0.1)
    assert run.cue is None
    assert_starts(run.play(even(4, 0.6)), 5.4, 100)


@pytest.mark.parametrize(("beats", "late_tap"), [(3, 1), (4, 1), (4, 2), (4, 3), (7, 2), (7, 5)])
def test_counting_straight_on_from_an_uneven_bar_starts_on_the_one(beats, late_tap):
    times_s = 3 + 0.5 * np.arange(2 * beats)
    times_s[late_tap] += 0.14
    assert_starts(Run.armed(Song(Meter(beats))).play(taps(*times_s)), 3 + beats, 120)


def test_too_slow_starts_nothing():
    assert Run.armed().play(even(4, 2)).cue is None


@pytest.mark.parametrize(
    ("after_s", "strength"), [(0.0, 0.7), (0.03, 0.7), (0.2, 0.15), (-0.03, 0.2)]
)
def test_flams_bounces_and_crosstalk_are_not_taps(after_s, strength):
    extras = even(4, 0.5, first_s=3 + after_s, drum=Drum.KICK, strength=strength)
    run = Run.armed().play(even(4, 0.5) + extras)
    assert run.cue.seconds == pytest.approx(5, abs=0.035)
    assert run.cue.bpm == pytest.approx(120, rel=0.02)


def test_a_loud_stray_does_not_drown_a_quiet_count():
    run = Run.armed().play(taps(2.2, strength=1) + even(4, 0.5, strength=0.3))
    assert_starts(run, 5, 120)


def test_in_two_the_expected_tempo_tells_a_stray_from_the_count():
    run = Run.armed(Song(Meter(2), expected_bpm=120)).play(taps(2) + even(2, 0.5))
    assert_starts(run, 4, 120)


def test_the_count_outranks_the_expected_tempo():
    assert_starts(Run.armed(Song(expected_bpm=140)).play(even(4, 0.75)), 6, 80)


def test_drums_start_nothing_until_the_box_is_armed():
    run = Run(Core(Song(), RATE_HZ, 2)).play(even(8, 0.5))
    assert run.cue is None
    assert run.core.status.state is State.IDLE


def test_a_switch_can_tap_the_count():
    presses = [(3 + 0.5 * tap, Command.TAP) for tap in range(4)]
    assert_starts(Run(Core(Song(), RATE_HZ, 2)).play([], presses), 5, 120)


def test_progress_shows_and_lapses():
    run = Run.armed().play(even(3, 0.5), tail_s=0.1)
    status = run.core.status
    assert (status.state, status.taps_counted, status.taps_needed) == (State.COUNTING, 3, 4)
    assert run.until(6).core.status.state is State.IDLE


@pytest.mark.parametrize(
    ("beats", "bpm"), [(4, 40), (4, 100), (4, 121), (4, 240), (2, 70), (2, 190)]
)
def test_ticks_glide_into_the_downbeat(beats, bpm):
    ticks = Run.armed(Song(Meter(beats))).play(even(beats, 60 / bpm)).of_kind(Tick)
    gaps_s = np.diff([tick.seconds for tick in ticks])
    downbeat = [tick.number for tick in ticks].index(0)
    assert ticks[0].seconds < 0.05
    assert np.abs(gaps_s[1:] / gaps_s[:-1] - 1).max() < 0.15
    assert gaps_s[downbeat - 1] == pytest.approx(gaps_s[downbeat], rel=0.015)
