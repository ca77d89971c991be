import numpy as np
import pytest
from support.following import RATE_HZ, Run, bar, perform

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
        ("6/8", 2, 0.6, 100, 100),
        ("6/8", 6, 1 / 3, 180, 60),  # the song's tempo is written in eighths
        ("12/8", 12, 1 / 3, 60, 60),
        ("7/8", 7, 0.2, 150, 300),
        ("6/8", 6, 0.5, 40, 40),
        ("12/8", 4, 0.8, None, 75),
        ("12/8", 4, 0.25, None, 240),
    ],
)
def test_meters_in_eighths(meter, count, gap_s, expected_bpm, bpm):
    run = Run.armed(Song(Meter.parse(meter), expected_bpm)).play(even(count, gap_s))
    assert_starts(run, 3 + count * gap_s, bpm)


NOT_A_COUNT = {
    "a stray hit": taps(1),
    "three taps": even(3, 0.5, first_s=0.2),
    "uneven": taps(0.2, 0.7, 1.35, 1.7),
    "speeding up": taps(0.3, 1.0, 1.55, 1.95),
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


def on_beats(beats, bpm, **how):
    """The song's first downbeat is at 12 s, and is beat 0."""
    return taps(*(12 + 60 / bpm * np.array(beats, float)), **how)


def band_from_the_one(bpm):
    return on_beats([0, 2, 2.5, 4], bpm, drum=Drum.KICK) + on_beats([1, 3], bpm)


def assert_band_is_joined(count, bpm, **song):
    run = Run.armed(Song(**song)).play(count + band_from_the_one(bpm))
    assert (run.cue.tick, run.cue.bpm) == (0, pytest.approx(bpm, rel=0.02))
    assert np.abs(run.ahead_beats(12 + 60 / bpm * np.arange(1, 5)) - 1).max() < 0.1
    assert run.beat_ticks[0].seconds == pytest.approx(12, abs=0.06)


BEATS, ANDS = [-4, -3, -2, -1], [-3.5, -2.5, -1.5, -0.5]
NEEDING_THE_TEMPO = {
    "eighths": BEATS + ANDS,
    "eighths with no last and": BEATS + ANDS[:-1],
    "beats and then eighths": BEATS + ANDS[2:],
    "half time": [-8, -6, -4, -2],
    "on two and four": [-7, -5, -3, -1],
    "half time for two bars, then beats": [-12, -10, -8, -6, *BEATS],
    "two and four for two bars, then beats": [-11, -9, -7, -5, *BEATS],
    "two taps and two silent": BEATS[:2],
}
ANY_TEMPO = {
    "slow and then quick": [-8, -6, *BEATS],
    "two and four, then beats": [-7, -5, *BEATS],
    "a silent four": BEATS[:3],
    "a stray two beats before": [-6, *BEATS],
}


@pytest.mark.parametrize("bpm", [84, 120, 168])
@pytest.mark.parametrize("name", NEEDING_THE_TEMPO)
def test_the_songs_tempo_settles(name, bpm):
    assert_band_is_joined(on_beats(NEEDING_THE_TEMPO[name], bpm), bpm, expected_bpm=1.04 * bpm)


@pytest.mark.parametrize("bpm", [96, 168])
@pytest.mark.parametrize("name", ANY_TEMPO)
def test_with_no_tempo_to_go_by(name, bpm):
    assert_band_is_joined(on_beats(ANY_TEMPO[name], bpm), bpm)


def test_accents_show_eighths_with_no_tempo_to_go_by():
    assert_band_is_joined(on_beats(BEATS, 66) + on_beats(ANDS, 66, strength=0.5), 66)


def test_a_count_that_may_go_on_starts_the_song_even_if_no_band_comes_in():
    run = Run.armed(Song(Meter.parse("6/8"), 180)).play(even(2, 1 / 3))
    assert run.cue.bpm == pytest.approx(180, rel=0.02)
    assert 0 < run.cue.seconds - (3 + 2 / 3) < 0.11


def test_a_count_cut_short_starts_nothing_by_itself():
    assert Run.armed(Song(expected_bpm=120)).play(even(3, 0.5), tail_s=5).cue is None


@pytest.mark.parametrize(
    ("count_taps", "beats"),
    [
        (8, range(-8, 0)),
        (8, [-10, *range(-8, 0)]),
        (6, [-8, -6, *BEATS]),
        (8, [-8, -6, *BEATS]),
        (8, [-11, -9, -7, -5, *BEATS]),
        (2, [-2, -1]),
        (16, range(-16, 0)),
    ],
)
def test_a_count_of_a_given_length(count_taps, beats):
    assert_band_is_joined(on_beats(list(beats), 150), 150, count_taps=count_taps)


def test_the_screen_is_told_a_counts_length_before_it_begins():
    assert Run.armed(Song(count_taps=8)).until(1).core.status.taps_needed == 8


HARMLESS = {
    "a double trigger": on_beats(np.add(BEATS, 0.16), 120, strength=0.65),
    "a bounce": on_beats(np.add(BEATS, 0.3), 120, strength=0.45),
    "a hi-hat foot in eighths": on_beats(np.arange(-16, 0, 0.5), 120, drum=Drum.HAT_PEDAL),
    "a hi-hat foot on the beat": on_beats(range(-11, 0), 120, drum=Drum.HAT_PEDAL),
    "a foot that stamps": on_beats(BEATS, 120, drum=Drum.KICK),
    "a foot that stamps on one and three": on_beats([-4, -2], 120, drum=Drum.KICK),
    "a check of the kick near the tempo": even(6, 0.58, first_s=4, drum=Drum.KICK),
    "a check of the kick": even(6, 0.8, first_s=4, drum=Drum.KICK, strength=0.9),
    "a bass amp": taps(7.1, 7.8, 8.5, 9.2, 10.13, 11.37, drum=Drum.KICK, strength=0.9),
    "a groove a moment before": [
        each._replace(seconds=each.seconds - 6) for each in band_from_the_one(90)
    ],
}


@pytest.mark.parametrize("name", HARMLESS)
def test_does_no_harm(name):
    assert_band_is_joined(on_beats(BEATS, 120) + HARMLESS[name], 120, expected_bpm=120)


@pytest.mark.parametrize("expected_bpm", [None, 120])
@pytest.mark.parametrize(
    "groove",
    [
        bar("X.X.", ".X.X"),
        bar("g.g.", ".X.X"),
        bar("XXXX", ".X.X"),
        bar("X.X.X.X.", ".X.X.X.X"),
        bar("X...", "..X.", "xxxxxxxx"),
    ],
)
def test_a_groove_is_not_a_count(groove, expected_bpm):
    strokes, _ = perform([groove] * 8, taps=0, noise_s=0.004)
    cue = Run.armed(Song(expected_bpm=expected_bpm)).play(strokes).cue
    assert cue is None or cue.tick > 0


def test_a_count_may_follow_a_few_hits_after_a_breath():
    hits = taps(0.2, 1.4, drum=Drum.KICK) + taps(0.8, 1.9)
    assert_starts(Run.armed().play(hits + even(4, 0.6)), 5.4, 100)


def test_a_slow_count_that_runs_into_sixteenths_does_not_start_at_their_speed():
    count = on_beats([-4, -3, -2, -1.5, -1, -0.75, -0.5, -0.25], 60)
    assert Run.armed(Song(expected_bpm=60)).play(count).cue is None


def test_a_long_fill_in_a_song_that_never_started_is_not_a_count():
    fills = [bar(snare="xx.xx.xx.xx.x.xx"), bar(snare="x.xx.xx.x.x.x.x."), bar(snare="xxxxxx")]
    strokes, _ = perform([bar("X.X.", ".X.X")] * 8 + fills, taps=0, noise_s=0.004)
    assert Run.armed().play(strokes[1:]).cue is None


def test_a_fill_is_not_a_count():
    strokes, _ = perform([bar("X...", ".X.X"), bar("X...", "....XXXX")] * 2, taps=0, noise_s=0.004)
    cue = Run.armed().play(strokes).cue
    assert cue is None or cue.tick > 0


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
    cue = Run(Core(Song(), RATE_HZ, 2)).play([], presses).cue
    assert (cue.seconds, cue.bpm) == pytest.approx((5, 120))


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
