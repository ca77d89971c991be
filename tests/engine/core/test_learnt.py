"""The bare core with a learnt song."""

from dataclasses import replace

import numpy as np
import pytest
from support.following import REST, ROCK, SYNCOPATED, Run, bar, perform

from beatsync_pi._engine.core import Chart, Command, Meter, Move, Section, Signature, Song
from beatsync_pi._studio.learning.habits import Rehearsal, learn_habits
from beatsync_pi._studio.report.observations import GHOST, QuantisedNote

FILL = bar(kick="X...............", snare="....X.x.XxxxXxxx")
DRIVING = bar(kick="X.xX...x", snare="..X..X..")
HALF_TIME = bar(kick="X.......x.....x.", snare="........X.......")
PARTS = {
    "verse": [ROCK] * 7 + [FILL],
    "chorus": [DRIVING] * 7 + [FILL],
    "bridge": [HALF_TIME] * 8,
    "breakdown": [REST] * 4,
    "outro": [SYNCOPATED] * 8,
}
FORM = ("verse", "chorus", "bridge", "breakdown", "outro")


def bars_of(*names):
    return [each for name in names for each in PARTS[name]]


def learnt_song(form=FORM, bpm_at=lambda beat: 120, after_holds=(), **more):
    bars = bars_of(*form)
    starts = [len(bars_of(*form[:index])) for index in range(len(form))]
    chart = Chart(
        (Signature(4, 4),) * len(bars), (), tuple(map(Section, starts, form)), after_holds, False
    )
    notes = [
        QuantisedNote(
            0, GHOST if note.strength < 0.4 else note.drum, round(48 * n + 12 * note.beat)
        )
        for n, each in enumerate(bars)
        for note in each
    ]
    periods_s = [60 / bpm_at(beat) for beat in range(4 * len(bars))]
    take = Rehearsal("take", notes, periods_s, [True] * len(periods_s))
    return Song(learnt=learn_habits(Meter(), chart, [take, take]), **more)


def places(song, bars, commands=()):
    """The clock's bar, and the one in which the band is heard, in each bar that is played."""
    strokes, true_s = perform(bars)
    run, found, done_s = Run.armed(song), [], 0
    for at_s in true_s[1::4]:
        presses = [(true_s[beat], it) for beat, it in commands if done_s <= true_s[beat] < at_s]
        run.play([each for each in strokes if done_s <= each.seconds < at_s], presses, tail_s=0)
        found.append((run.until(at_s).core.status.bar, run.core.status.heard_bar))
        done_s = at_s
    return found


def test_played_as_rehearsed_the_band_is_heard_nowhere_else():
    found = places(learnt_song(follows_form=True), bars_of(*FORM))
    assert found == [(number, 0) for number in range(1, 37)]


@pytest.mark.parametrize(
    ("played", "true_bars"),
    [(("verse", "verse", "chorus"), range(4, 17)), (("verse", "bridge"), range(20, 25))],
    ids=["round again", "cut"],
)
def test_another_section_is_pointed_out_and_gone_to_only_if_the_song_asks(played, true_bars):
    pointed = places(learnt_song(), bars_of(*played))
    assert [bar for bar, _ in pointed] == list(range(1, len(pointed) + 1))
    assert [heard for _, heard in pointed[11:]] == list(true_bars)
    followed = places(learnt_song(follows_form=True), bars_of(*played))
    assert followed[11:] == [(number, 0) for number in true_bars]


def test_the_drummers_own_repeat_leaves_nothing_to_point_out():
    found = places(
        learnt_song(), bars_of("verse", "verse", "chorus"), [(30, Command.REPEAT_SECTION)]
    )
    assert found == [(number, 0) for number in [*range(1, 9), *range(1, 17)]]


@pytest.mark.parametrize("rest_bars", [3, 5, 6])
def test_it_recovers_the_bar_after_a_rest_of_another_length(rest_bars):
    bars = [*bars_of("verse", "chorus", "bridge"), *[REST] * rest_bars, *bars_of("outro")]
    assert places(learnt_song(), bars)[-4:] == [(number, 0) for number in range(33, 37)]


@pytest.mark.parametrize("extra_beats", [-1, 0.5, 1])
def test_it_recovers_the_beat_when_the_band_comes_back_off_the_count(extra_beats):
    strokes, true_s = perform(bars_of(*FORM))
    later_s, by_s = true_s[110], extra_beats / 2
    moved = [
        each._replace(seconds=each.seconds + by_s * (each.seconds > later_s)) for each in strokes
    ]
    ahead = Run.armed(learnt_song()).play(moved).ahead_beats(true_s + by_s)
    assert np.abs(ahead[-6:]).max() < 0.1


def test_after_a_hold_and_a_rehearsed_rest_it_goes_on_at_the_bands_bar():
    strokes, true_s = perform(bars_of(*FORM))
    moved = [
        each._replace(seconds=each.seconds + 2.2 * (each.seconds > true_s[100])) for each in strokes
    ]
    ahead = Run.armed(learnt_song(after_holds=(24 * 96,))).play(moved).ahead_beats(true_s + 2.2)
    assert np.abs(ahead[114:]).max() < 0.1


def test_with_no_count_it_joins_after_a_drumless_intro_that_was_rehearsed():
    form = ("breakdown", "verse", "chorus")
    strokes, true_s = perform(bars_of(*form), taps=0)
    run = Run.armed(learnt_song(form, expected_bpm=120)).play(strokes)
    assert run.cue.tick <= 8 * 96
    assert np.abs(run.ahead_beats(true_s)[32:]).max() < 0.1


def test_a_push_that_the_band_always_makes_is_expected():
    def bpm_at(beat):
        return 120 if beat < 64 else 108

    strokes, true_s = perform(bars_of(*FORM[:3]), bpm_at)
    known, unknown = (
        np.abs(Run.armed(song).play(strokes).ahead_beats(true_s)).max()
        for song in (learnt_song(bpm_at=bpm_at), Song())
    )
    assert known < min(0.15, unknown / 2)


def test_the_wrong_song_fades_out_with_its_habits():
    wrong = learnt_song(("bridge", "outro") * 2, lambda beat: 120 if beat < 64 else 140)
    strokes, true_s = perform(bars_of("chorus", "chorus", "chorus", "chorus"))
    run = Run.armed(replace(wrong, follows_form=True)).play(strokes)
    assert np.abs(run.ahead_beats(true_s)).max() < 0.08
    assert not run.of_kind(Move)
