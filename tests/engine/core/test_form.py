"""The bare core with a chart: odd bars, written tempos, holds, moves, the end and a segue."""

from dataclasses import replace

import numpy as np
import pytest
from support.following import REST, ROCK, Run, bar, perform

from beatsync_pi._engine.core import (
    Chart,
    Command,
    Drum,
    Move,
    Pause,
    Resume,
    Section,
    Signature,
    Song,
    StartMode,
    State,
    Stop,
    Stroke,
    Tick,
    Tracker,
    WrittenTempo,
)

FOUR = Signature(4, 4)
CHORD = bar(kick="X...")
SECTIONS = Chart((FOUR,) * 12, sections=(Section(0, "A"), Section(4, "B"), Section(8, "C")))


def charted(chart, **more):
    return Run.armed(Song(expected_bpm=120, chart=chart, **more))


def bars_played(run):
    ruler = run.core.song.ruler
    places = (ruler.place(tick.number) for tick in run.of_kind(Tick) if tick.number >= 0)
    return [bar for bar, beat, ticks in places if beat == ticks == 0]


@pytest.mark.parametrize("odd", [(2, 4), (3, 4), (5, 4), (7, 8), (3, 8), (15, 16)], ids=str)
def test_it_stays_locked_through_odd_bars(odd):
    chart = Chart(((FOUR,) * 5 + (Signature(*odd),)) * 4)
    notes = [
        note._replace(beat=line / 24 + note.beat + start)
        for line, signature in zip(chart.bar_lines, chart.bars, strict=False)
        for start in (0, 4)
        for note in ROCK
        if note.beat + start < signature.ticks / 24
    ]
    strokes, true_s = perform([notes, *[REST] * 25])
    run, true_s = charted(chart).play(strokes), true_s[: chart.bar_lines[-1] // 24 - 1]
    assert np.abs(run.ahead_beats(true_s)).max() < 0.08
    assert run.states(true_s[8], true_s[-1]) == {State.LOCKED}


@pytest.mark.parametrize(("written", "played"), [(160, 163), (84, 86), (200, 196), (62, 60)])
def test_a_written_change_is_met_at_once(written, played):
    chart = Chart((FOUR,) * 16, (WrittenTempo(0, 120), WrittenTempo(8 * 96, written)))
    strokes, true_s = perform([ROCK] * 16, lambda beat: 120 if beat < 32 else played)
    assert np.abs(charted(chart).play(strokes).ahead_beats(true_s)).max() < 0.1
    assert np.abs(Run.armed().play(strokes).ahead_beats(true_s)).max() > 0.25


def test_a_ritardando_written_at_every_tick_is_followed_at_another_tempo():
    def share(beat):
        return np.interp(beat, (24, 32), (1, 0.6))

    tempos = (WrittenTempo(tick, 100 * share(tick / 24)) for tick in [0, *range(577, 768)])
    strokes, true_s = perform([ROCK] * 9, lambda beat: 120 * share(beat + 0.5))
    run = charted(Chart((FOUR,) * 9, tuple(tempos))).play(strokes)
    assert np.abs(run.ahead_beats(true_s)).max() < 0.08


def test_a_band_that_ignores_a_written_change_is_found_again():
    chart = Chart((FOUR,) * 24, (WrittenTempo(0, 120), WrittenTempo(8 * 96, 100)))
    strokes, true_s = perform([ROCK] * 24)
    assert np.abs(charted(chart).play(strokes).ahead_beats(true_s)[48:]).max() < 0.1


def held(wait_s, after=ROCK):
    strokes, true_s = perform([ROCK] * 4 + [CHORD, after] + [ROCK] * 6)
    later_s = true_s[20] - 0.2
    moved = [s._replace(seconds=s.seconds + wait_s * (s.seconds > later_s)) for s in strokes]
    return moved, true_s + wait_s * (true_s > later_s)


HOLD = Chart((FOUR,) * 12, after_holds=(5 * 96,))


@pytest.mark.parametrize("tracker", [Tracker.RIVALS, Tracker.BKEEPER])
@pytest.mark.parametrize("wait_s", [0.1, 1.3, 40])
def test_a_hold_waits_for_the_next_stroke_and_the_ticks_go_on(wait_s, tracker):
    strokes, true_s = held(wait_s)
    run = charted(HOLD, tracker=tracker).play(strokes)
    [pause], [resume] = run.of_kind(Pause), run.of_kind(Resume)
    assert pause.tick == resume.tick == 5 * 96
    assert 0 < resume.seconds - true_s[20] < 0.07
    assert np.abs(run.ahead_beats(true_s)[22:]).max() < 0.12
    ticks = run.of_kind(Tick)
    assert np.diff([tick.seconds for tick in ticks]).max() < 0.03
    assert [tick.number for tick in ticks if tick.number >= 0] == list(range(12 * 96))


def test_neither_a_roll_nor_a_soft_stroke_ends_a_hold():
    strokes, true_s = held(4)
    roll = [Stroke(true_s[19] + 0.6 + 0.06 * n, Drum.SNARE, 0.2 + 0.02 * n) for n in range(35)]
    run = charted(HOLD).play([*strokes, *roll, Stroke(true_s[20] - 0.8, Drum.SNARE, 0.2)])
    assert run.of_kind(Resume)[0].seconds == pytest.approx(true_s[20], abs=0.07)


def test_a_bar_that_opens_with_a_rest_after_a_hold_is_found():
    strokes, true_s = held(2, after=bar(kick="....X.x.", snare="..X...X."))
    assert np.abs(charted(HOLD).play(strokes).ahead_beats(true_s)[28:]).max() < 0.1


def test_a_pickup_out_of_a_hold_is_found_to_be_one():
    strokes, true_s = held(2)
    pickup = [Stroke(true_s[20] - n / 8, Drum.SNARE, 0.8) for n in (1, 2, 3, 4)]
    assert np.abs(charted(HOLD).play([*strokes, *pickup]).ahead_beats(true_s)[28:]).max() < 0.1


@pytest.mark.parametrize("early_s", [0.05, 0.15])
def test_a_band_that_comes_back_early_is_not_waited_for(early_s):
    strokes, true_s = held(-early_s)
    assert np.abs(charted(HOLD).play(strokes).ahead_beats(true_s)[22:]).max() < 0.1


def test_a_hold_on_the_last_beat_ends_the_song_with_the_next_stroke():
    strokes, true_s = held(3)
    run = charted(replace(HOLD, bars=HOLD.bars[:5])).play(strokes)
    assert [pause.seconds for pause in run.of_kind(Pause)] == [
        pytest.approx(true_s[19] + 0.5, abs=0.05)
    ]
    assert [stop.end_s for stop in run.of_kind(Stop)] == [pytest.approx(true_s[20], abs=0.03)]


def test_listening_joins_a_charted_song_at_the_bands_bar():
    strokes, true_s = perform([ROCK] * 12, taps=0)
    run = charted(SECTIONS, start=StartMode.LISTEN).play(strokes)
    assert run.cue.tick > 0
    assert np.abs(run.ahead_beats(true_s)[32:]).max() < 0.1


def test_the_foot_ends_a_hold_that_no_drum_does():
    strokes, true_s = held(2, after=REST)
    run = charted(HOLD).play(strokes, [(true_s[20], Command.DOWNBEAT)])
    assert np.abs(run.ahead_beats(true_s)[22:]).max() < 0.1


def test_the_status_stays_on_the_held_beat():
    strokes, true_s = held(9)
    status = (
        charted(HOLD).play([s for s in strokes if s.seconds < true_s[19]], tail_s=7).core.status
    )
    assert (status.waiting, status.playing, status.bar, status.beat) == (True, True, 5, 4)


@pytest.mark.parametrize(
    ("presses", "bars"),
    [
        ({29: Command.REPEAT_SECTION}, [*range(8), *range(4, 12)]),
        ({13: Command.REPEAT_SECTION}, [*range(4), *range(12)]),
        ({21: Command.NEXT_SECTION}, [*range(6), *range(8, 12)]),
        ({23.6: Command.NEXT_SECTION}, [*range(6), *range(8, 12)]),
        ({29: Command.NEXT_SECTION}, [*range(12)]),
        ({20.5: Command.NEXT_SECTION, 22: Command.NEXT_SECTION}, [*range(12)]),
        ({20.5: Command.NEXT_SECTION, 22: Command.REPEAT_SECTION}, [*range(6), *range(4, 12)]),
        ({37: Command.NEXT_SECTION}, [*range(10)]),
        ({45: Command.REPEAT_SECTION}, [*range(12), *range(8, 12)]),
    ],
)
def test_a_move_comes_at_the_bar_line_and_keeps_the_beat(presses, bars):
    strokes, true_s = perform([ROCK] * 18)
    run = charted(SECTIONS).play(strokes, [(true_s[0] + at / 2, it) for at, it in presses.items()])
    assert bars_played(run) == bars
    assert [tick.seconds for tick in run.beat_ticks] == pytest.approx(
        true_s[: 4 * len(bars)], abs=0.03
    )
    assert len(run.of_kind(Move)) == np.count_nonzero(np.diff(bars) != 1)


def test_a_move_asked_for_in_a_hold_is_where_the_song_goes_on():
    strokes, true_s = held(3)
    chart = replace(SECTIONS, after_holds=HOLD.after_holds)
    run = charted(chart).play(strokes, [(true_s[20] - 1, Command.NEXT_SECTION)])
    assert bars_played(run) == [*range(5), *range(8, 12)]
    assert not run.of_kind(Move)


def test_a_song_with_no_sections_takes_no_move():
    strokes, true_s = perform([ROCK] * 6)
    presses = [(true_s[5], Command.REPEAT_SECTION), (true_s[9], Command.NEXT_SECTION)]
    assert bars_played(charted(Chart((FOUR,) * 6)).play(strokes, presses)) == [*range(6)]


def test_it_stops_at_the_end_only_if_the_chart_has_one():
    strokes, true_s = perform([ROCK] * 16)
    run = charted(SECTIONS).play(strokes)
    assert [stop.end_s for stop in run.of_kind(Stop)] == [pytest.approx(true_s[48], abs=0.02)]
    assert (run.core.status.has_ended, run.core.status.armed) == (True, False)
    assert bars_played(charted(replace(SECTIONS, ends=False)).play(strokes))[:16] == [*range(16)]


def test_a_segue_starts_with_no_count_but_only_when_armed():
    run = Run.armed(Song(expected_bpm=90)).until(1)
    assert run.core.queue_command(Command.SEGUE, 1.3)
    assert not run.core.queue_command(Command.SEGUE, 2.5)
    beats_s = [tick.seconds for tick in run.until(3).beat_ticks]
    assert beats_s == pytest.approx([1.3, 1.3 + 2 / 3, 1.3 + 4 / 3], abs=0.002)
    run.core.queue_command(Command.RESET, 3)
    run.core.queue_command(Command.SEGUE, 3.3)
    assert not run.until(5).core.status.playing
