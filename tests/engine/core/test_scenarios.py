"""Hard playing, by name. In each the clock must stay on the drummer's beat throughout."""

import numpy as np
import pytest
from support.following import REST, ROCK, SYNCOPATED, Run, bar, perform

from beatsync_pi._engine.core import Drum, Meter, Song, State, Tick
from beatsync_pi._studio.simulation.drummer import PatternNote

SIXTEENTH_FILL = bar(kick="X...", snare="XxxxXxxxXxxxXxxx")
TRIPLET_FILL = bar(kick="X...", snare="XxxXxxXxxXxx")
DOTTED_FILL = bar(kick="X..X..X..X..X...", snare="X..X..X..X..X.xx")
ROLL = bar(kick="X...", snare="g" * 23 + "x" * 14)
FLAMS = [*ROCK, *(PatternNote(beat - 0.06, Drum.SNARE, strength=0.4) for beat in (1, 3))]
GHOSTS = bar(kick="X.x.......x..x..", snare=".g..X..g.g.gX..g")
SHUFFLE = bar(kick="X....xX....x", snare="..gX....gX..")
LIGHT_SWING = [
    PatternNote(n.beat + 0.1 * (n.beat % 1 > 0), n.drum) for n in bar("Xx..Xx.x", "..Xx..X.")
]
JAZZ = (bar("g..g..g..g..", "..x.....x..."), bar("g..g..g..g.X", ".....x......"))
OFF_BEATS = bar(kick=".X.X.X.X", snare="......X.........")
BLAST = bar(kick=".X.X.X.X.X.X.X.X", snare="XXXX")
HALF_TIME = bar(kick="X......x", snare="..X.")
DOUBLE_TIME = bar(kick="X.X.X.X.", snare=".X.X.X.X")
PLAIN = bar(kick="X.X.", snare=".X.X")  # a beat early and a beat late look alike
NO_KICK = bar(snare=".X.X")
BALLAD = bar(kick="X......xX.......", snare="....X.......X...")


def steady(bpm):
    return lambda beat: bpm


def sloping(*corners):
    return lambda beat: np.interp(beat, *zip(*corners, strict=True))


def with_fills(*fills):
    return [each for fill in fills for each in [ROCK] * 3 + [fill]] + [ROCK] * 2


def riff(bars, step_beats):
    """Kicks across the bar lines."""
    places = np.arange(0, 4 * bars, step_beats)
    return [[PatternNote(at % 4, Drum.KICK) for at in places if at // 4 == n] for n in range(bars)]


SCENARIOS = {
    "fills": (with_fills(SIXTEENTH_FILL, TRIPLET_FILL, DOTTED_FILL), sloping((0, 112), (56, 120))),
    "rolls": (with_fills(ROLL, ROLL, ROLL), sloping((0, 104), (56, 100))),
    "flams": ([FLAMS] * 16, sloping((0, 110), (64, 118))),
    "ghost notes": ([GHOSTS] * 16, sloping((0, 98), (64, 92))),
    "shuffle": ([SHUFFLE] * 16, sloping((0, 125), (64, 135))),
    "light swing": ([LIGHT_SWING] * 16, sloping((0, 130), (64, 122))),
    "jazz swing": ([*JAZZ] * 8, sloping((0, 150), (64, 158))),
    "syncopation": (
        [SYNCOPATED] * 6 + [OFF_BEATS] * 4 + [SYNCOPATED] * 6,
        sloping((0, 105), (64, 112)),
    ),
    "kicks between the eighths": ([ROCK] * 2 + [BLAST] * 12, steady(110)),
    "half-time feel": ([ROCK] * 4 + [HALF_TIME] * 16 + [ROCK] * 4, sloping((0, 140), (96, 134))),
    "double-time feel": ([ROCK] * 4 + [DOUBLE_TIME] * 16 + [ROCK] * 4, sloping((0, 90), (96, 96))),
    "missing kicks": ([ROCK] * 4 + [NO_KICK] * 8 + [ROCK] * 4, sloping((0, 120), (64, 126))),
    "ballad at 60": ([BALLAD] * 12, sloping((0, 60), (24, 62), (48, 59))),
    "sudden 5% push": ([ROCK] * 16, lambda beat: 120 if beat < 32 else 126),
    "sudden 5% drag": ([ROCK] * 16, lambda beat: 120 if beat < 32 else 114),
    "closing ritardando": ([ROCK] * 12, sloping((32, 120), (48, 90))),
    "ritardando to 60% in two bars": ([ROCK] * 10, sloping((32, 120), (36, 100), (40, 72))),
    "a fill that drags": (
        [ROCK] * 6 + [SIXTEENTH_FILL] * 2 + [ROCK] * 6,
        sloping((24, 120), (32, 107)),
    ),
    "dotted-eighth riff": ([ROCK] * 4 + riff(6, 0.75) + [ROCK] * 4, sloping((0, 120), (56, 123))),
    "dotted-quarter riff": ([ROCK] * 4 + riff(6, 1.5) + [ROCK] * 4, sloping((0, 140), (56, 137))),
    "eight silent bars": ([ROCK] * 12 + [REST] * 8 + [ROCK] * 4, steady(97)),
    "slowest": ([ROCK] * 8, steady(40)),
    "fastest": ([ROCK] * 24, sloping((0, 240), (96, 232))),
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", SCENARIOS)
def test_holds_through(name, seed):
    strokes, true_s = perform(*SCENARIOS[name], seed=seed)
    ahead = Run.armed().play(strokes).ahead_beats(true_s)
    assert np.abs(ahead).max() < 0.25
    assert np.median(np.abs(ahead * np.gradient(true_s))) < 0.02


@pytest.mark.parametrize("meter", ["2", "3", "5", "6", "7", "6/8", "9/8", "12/8"])
def test_follows_in_every_meter(meter):
    meter = Meter.parse(meter)
    beats, rest = meter.beats_per_bar, "." * (2 if meter.compound else 1)
    groove = bar(
        "X" + rest[1:] + "x" + ("." + rest) * (beats - 1), "." + "X" * (beats - 1), beats=beats
    )
    strokes, true_s = perform([groove] * 16, sloping((0, 90), (16 * beats, 98)), beats)
    assert np.abs(Run.armed(Song(meter)).play(strokes).ahead_beats(true_s)).max() < 0.15


def test_a_hi_hat_carries_the_beat_while_kick_and_snare_rest():
    bars = [ROCK + bar(cymbal="xxxxxxxx")] * 4 + [bar(cymbal="xxxxxxxx")] * 8
    strokes, true_s = perform(bars, sloping((16, 110), (48, 122)))
    assert np.abs(Run.armed().play(strokes).ahead_beats(true_s)).max() < 0.15


def test_coasts_at_the_last_tempo_and_never_at_a_default():
    strokes, true_s = perform([ROCK] * 16, sloping((0, 80), (32, 87)), noise_s=0)
    run = Run.armed().play(strokes, tail_s=600)
    assert run.states(true_s[16], true_s[-1]) == {State.LOCKED}
    assert run.states(true_s[-1] + 5, np.inf) == {State.COASTING}
    assert run.core.status.bpm == pytest.approx(87, abs=0.5)


def test_comes_back_from_a_long_rest_at_another_tempo():
    bars = [SYNCOPATED] * 12 + [REST] * 8 + [SYNCOPATED] * 10
    strokes, true_s = perform(bars, lambda beat: 110 if beat < 48 else 113)
    assert np.abs(Run.armed().play(strokes).ahead_beats(true_s)[-8:]).max() < 0.1


@pytest.mark.parametrize(
    ("groove", "dropped_beats"),
    [(SYNCOPATED, beats) for beats in (1, -1, 0.5, -0.5, 2)] + [(PLAIN, 1), (PLAIN, -1)],
)
def test_finds_the_right_beat_of_the_bar_after_a_slip(groove, dropped_beats):
    """The band comes out of a break early or late, which leaves the clock out by that much."""
    strokes, true_s = perform([groove] * 8 + [REST] * 2 + [groove] * 24)
    early_s = dropped_beats * 0.5
    strokes = [s._replace(seconds=s.seconds - early_s * (s.seconds > true_s[36])) for s in strokes]
    run = Run.armed().play(strokes)
    ahead = run.ahead_beats(true_s - early_s)[-8:]
    assert np.abs((ahead + 2) % 4 - 2).max() < 0.1
    assert State.UNSURE in run.states(true_s[44], true_s[56])
    assert run.states(true_s[-6], true_s[-3]) == {State.LOCKED}


def claims_while_out(run, true_s):
    ticks = run.beat_ticks[: len(true_s)]
    out = np.abs([tick.seconds for tick in ticks] - true_s) >= np.gradient(true_s) / 4
    return sum(
        is_out and tick.state is State.LOCKED for is_out, tick in zip(out, ticks, strict=True)
    )


@pytest.mark.parametrize("groove", [ROCK, SYNCOPATED, PLAIN])
@pytest.mark.parametrize("ratio", [0.75, 0.85, 1.15, 1.25])
@pytest.mark.parametrize("bpm", [96, 136])
def test_is_back_on_the_same_beat_three_bars_after_a_step(groove, ratio, bpm):
    strokes, true_s = perform([groove] * 16, lambda beat: bpm * (ratio if beat >= 32 else 1))
    run = Run.armed().play(strokes)
    assert np.abs(run.ahead_beats(true_s)[44:]).max() < 0.25
    assert claims_while_out(run, true_s) <= 2


@pytest.mark.parametrize("ratio", [0.97, 1.03])
def test_finds_the_one_after_a_drumless_intro(ratio):
    strokes, true_s = perform(
        [REST] * 8 + [PLAIN] * 8, lambda beat: 120 * (ratio if beat > 0 else 1)
    )
    run = Run.armed().play(strokes)
    assert np.abs(run.ahead_beats(true_s)[44:]).max() < 0.1
    assert claims_while_out(run, true_s) <= 2


@pytest.mark.parametrize("groove", [ROCK, SYNCOPATED, PLAIN])
@pytest.mark.parametrize("dropped_beats", [1, 2, -1, 0.5])
def test_an_odd_bar_does_not_move_the_clock(groove, dropped_beats):
    strokes, true_s = perform([groove] * 32, noise_s=0.008)
    cut_s, dropped_s = true_s[36] - 0.05, dropped_beats * 0.5
    before = [each for each in strokes if each.seconds < cut_s - max(dropped_s, 0)]
    after = [s._replace(seconds=s.seconds - dropped_s) for s in strokes if s.seconds > cut_s]
    run = Run.armed().play(before + after)
    assert np.abs(run.ahead_beats(true_s)).max() < 0.25
    assert run.states(true_s[-12], true_s[-6]) == {State.LOCKED}


def test_a_pattern_turned_round_on_purpose_does_not_move_the_bar():
    turned = [note._replace(beat=(note.beat + 1) % 4) for note in SYNCOPATED]
    strokes, true_s = perform([SYNCOPATED] * 12 + [turned] * 4 + [SYNCOPATED] * 4)
    assert np.abs(Run.armed().play(strokes).ahead_beats(true_s)).max() < 0.25


def test_is_unsure_of_playing_that_has_no_beat():
    strokes, true_s = perform([ROCK] * 8)
    noise_s = true_s[-1] + np.cumsum(np.random.default_rng(0).uniform(0.1, 0.5, 100))
    run = Run.armed().play(strokes + [strokes[-1]._replace(seconds=s) for s in noise_s])
    states = [tick.state for tick in run.beat_ticks if noise_s[15] < tick.seconds < noise_s[-1]]
    assert states.count(State.UNSURE) > 0.8 * len(states)


def test_the_clock_never_lurches_even_when_the_drummer_does():
    strokes, _ = perform([ROCK] * 16, lambda beat: 120 if beat // 16 % 2 else 110, noise_s=0.02)
    ticks = [tick for tick in Run.armed().play(strokes).of_kind(Tick) if tick.number >= 0]
    gaps_s = np.diff([tick.seconds for tick in ticks])
    assert np.abs(gaps_s[1:] / gaps_s[:-1] - 1).max() < 0.1


def test_responsiveness_trades_smoothness_for_closeness():
    strokes, true_s = perform([ROCK] * 32, lambda beat: 120 + 6 * np.sin(beat / 5), noise_s=0.006)
    runs = [Run.armed(Song(responsiveness=each)).play(strokes) for each in (0, 0.5, 1)]
    distances = [np.abs(run.ahead_beats(true_s)).mean() for run in runs]
    jolts = [
        np.diff([tick.bpm for tick in run.of_kind(Tick) if tick.number > 0]).std() for run in runs
    ]
    assert distances == sorted(distances, reverse=True)
    assert jolts == sorted(jolts)
