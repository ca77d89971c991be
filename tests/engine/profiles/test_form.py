"""Each profile through a chart's odd bars, written tempos, holds, moves and end."""

import random
from collections import deque

import mido
import pytest
from support.charted_playing import charted_song, charted_take
from support.daws import ClockDaw, SteeredDaw
from support.gig import Gig

from beatsync_pi._engine.core import Command, Core, Tick
from beatsync_pi._engine.engine import Engine
from beatsync_pi._engine.profiles import PROFILES, ClockProfile
from beatsync_pi._studio.simulation.daws import ControllerTempo, pitch_bend_tempo, played_beats

TWO_SECTIONS = "verse, 3 bars\nchorus, 3 bars\noutro, 3 bars"
MIDI_PROFILES, STEERED = ["clock", "mainstage", "cc"], ["mainstage", "cc"]


def gig_of(profile, song, take=None, **daw_options):
    daws = {
        "clock": lambda: ClockDaw(song.meter, reports=True),
        "mainstage": lambda: SteeredDaw(pitch_bend_tempo, 0.025, song.meter, **daw_options),
        "cc": lambda: SteeredDaw(ControllerTempo(), 0, song.meter, **daw_options),
    }
    gig = Gig(profile, take or charted_take(song), daws[profile](), song=song, delay_s=0.003)
    gig.name = profile
    return gig


def finish(gig):
    gig.play_until(gig.take.duration_s)
    times_s = [seconds for seconds, _ in gig.wire]
    assert times_s == sorted(times_s)
    return list(played_beats(gig.name, gig.wire, gig.core.song))


def worst_miss_s(gig, played):
    assert [beat.tick for beat in played] == gig.take.ticks
    return max(abs(beat.seconds - gig.take.beats_s[n]) for n, beat in enumerate(played))


def transport(gig):
    return gig.kinds_but("clock", "pitchwheel", "control_change")


@pytest.mark.parametrize("profile", MIDI_PROFILES)
@pytest.mark.parametrize(
    ("text", "within_s"),
    [
        ("4 bars\n1 bar of 3/4\n3 bars\n1 bar of 7/8\n4 bars", 0.02),
        ("4 bars\n4 bars, 160 bpm", 0.03),
        ("4 bars\n4 bars, 84 bpm", 0.03),
        ("4 bars\n2 bars, rit to 80\n3 bars", 0.06),
    ],
    ids=["odd bars", "faster", "slower", "ritardando"],
)
def test_the_daw_plays_every_beat_and_stops_at_the_end(profile, text, within_s):
    gig = gig_of(profile, charted_song(text))
    assert worst_miss_s(gig, finish(gig)) < within_s
    assert transport(gig) == ["start", "stop"]
    assert gig.times_of("stop") == [pytest.approx(gig.take.beats_s[-1], abs=0.05)]


@pytest.mark.parametrize("profile", MIDI_PROFILES)
@pytest.mark.parametrize("reports", [True, False])
@pytest.mark.parametrize(
    ("hold", "meter", "bpm"),
    [("hold", "4", 120), ("hold on 2", "4", 120), ("rit, hold", "4", 120), ("hold", "6/8", 70)],
)
def test_the_daw_waits_at_a_hold_and_goes_on_with_the_band(profile, reports, hold, meter, bpm):
    gig = gig_of(
        profile, charted_song(f"3 bars\n1 bar, {hold}\n4 bars", bpm, meter), reports=reports
    )
    after = gig.take.ticks.index(gig.core.song.chart.after_holds[0])
    gig.play_until(gig.take.beats_s[after] - 0.1)
    assert (gig.daw.running, len(gig.daw.beats), gig.profile.needs_rejoin) == (False, after, False)
    played = finish(gig)
    assert worst_miss_s(gig, played) < 0.09
    assert played[-2].seconds == pytest.approx(gig.take.beats_s[-3], abs=0.02)
    assert [number for _, number in gig.daw.beats][: len(played)] == list(range(len(played)))


def test_a_clock_follower_is_located_at_a_hold_and_its_ticks_go_on():
    gig = gig_of("clock", charted_song("2 bars, hold\n2 bars"))
    finish(gig)
    assert transport(gig) == ["start", "stop", "songpos", "continue", "stop"]
    stopped_s, continued_s = gig.times_of("stop")[0], gig.times_of("continue")[0]
    ticks_s = [each for each in gig.times_of("clock") if stopped_s < each < continued_s + 0.002]
    assert len(ticks_s) == pytest.approx(48 * (continued_s - stopped_s), abs=2)
    assert ticks_s[-1] - continued_s == pytest.approx(0.001)


@pytest.mark.parametrize("profile", MIDI_PROFILES)
def test_a_hold_does_not_restart_a_daw_that_was_stopped_by_hand(profile):
    gig = gig_of(profile, charted_song("3 bars, hold\n2 bars")).play_to_beat(5)
    gig.daw.running = False
    gig.daw.reply(gig.seconds, mido.Message("stop"))
    gig.play_to_beat(15)
    assert (gig.daw.running, gig.profile.needs_rejoin) == (False, True)


@pytest.mark.parametrize(
    ("command", "at_beat", "bars"),
    [
        (Command.REPEAT_SECTION, 9, [0, 1, 2, *range(9)]),
        (Command.REPEAT_SECTION, 21, [*range(6), *range(3, 9)]),
        (Command.NEXT_SECTION, 5, [0, 1, *range(3, 9)]),
    ],
    ids=["to the top", "repeat", "next"],
)
def test_a_clock_follower_moves_and_is_silent_only_within_the_last_beat(command, at_beat, bars):
    song = charted_song(TWO_SECTIONS)
    gig = gig_of("clock", song, charted_take(song, bars))
    gig.play_to_beat(at_beat).press(command)
    assert worst_miss_s(gig, finish(gig)) < 0.02
    assert transport(gig) == ["start", "stop", "songpos", "continue", "stop"]


def test_a_move_that_is_asked_for_at_the_last_moment_is_still_made():
    song = charted_song(TWO_SECTIONS)
    gig = gig_of("clock", song, charted_take(song, [0, 1, *range(3, 9)]))
    gig.play_until(gig.take.beats_s[8] - 0.08).press(Command.NEXT_SECTION)
    assert worst_miss_s(gig, finish(gig)) < 0.02


@pytest.mark.parametrize("profile", MIDI_PROFILES)
@pytest.mark.parametrize("first", ["3 bars", "2 bars\n1 bar of 2/4", "3 bars, hold"])
def test_any_daw_can_go_back_to_the_top(profile, first):
    song = charted_song(f"verse, {first}\nchorus, 3 bars")
    gig = gig_of(profile, song, charted_take(song, [0, 1, 2, *range(6)]))
    gig.play_until(gig.take.beats_s[8] + 0.1).press(Command.REPEAT_SECTION)
    assert not gig.play_to_beat(16).profile.needs_rejoin
    assert worst_miss_s(gig, finish(gig)) < (0.09 if "hold" in first else 0.02)


@pytest.mark.parametrize("profile", STEERED)
@pytest.mark.parametrize("hold", ["", ", hold"])
def test_a_steered_daw_stops_and_says_so_at_any_other_move(profile, hold):
    song = charted_song(f"verse, 2 bars{hold}\n1 bar\nchorus, 6 bars")
    gig = gig_of(profile, song, charted_take(song, [0, 1, *range(3, 9)]))
    gig.play_to_beat(5).press(Command.NEXT_SECTION)
    gig.play_to_beat(17)
    assert (gig.profile.is_waiting, gig.daw.running, len(gig.daw.beats)) == (True, False, 8)
    gig.profile.rejoin()
    assert not gig.play_to_beat(22).profile.needs_rejoin
    assert gig.daw.beats[8][0] == pytest.approx(gig.take.beats_s[20], abs=0.02)


@pytest.mark.parametrize("profile", MIDI_PROFILES)
def test_a_rejoin_after_an_odd_bar_is_on_the_songs_bar_line(profile):
    gig = gig_of(profile, charted_song("2 bars\n1 bar of 3/4\n8 bars")).play_to_beat(6)
    gig.daw.stop(gig.seconds)
    gig.play_to_beat(15).profile.rejoin()
    played = len(gig.daw.beats)
    finish(gig)
    times_s, numbers = zip(*gig.daw.beats[played:], strict=True)
    assert times_s[:24] == pytest.approx(gig.take.beats_s[19:-1], abs=0.02)
    assert numbers[0] == (19 if profile == "clock" else 0)


@pytest.mark.parametrize("profile", MIDI_PROFILES)
def test_a_rejoin_passes_over_the_bar_line_after_a_hold(profile):
    gig = gig_of(profile, charted_song("4 bars, hold\n4 bars")).play_to_beat(6)
    gig.daw.stop(gig.seconds, *[mido.Message("stop")] * (profile != "clock"))
    gig.play_to_beat(12).profile.rejoin()
    played = len(gig.daw.beats)
    finish(gig)
    assert gig.daw.beats[played][0] == pytest.approx(gig.take.beats_s[20], abs=0.03)


def test_a_late_start_after_an_odd_bar_is_located_in_one_long_project():
    song = charted_song("1 bar\n1 bar of 3/4\n10 bars", daw_start_tick=960)
    gig = gig_of("clock", song, charted_take(song, count_in=False))
    played = finish(gig)
    true_s = gig.take.beats_s[gig.take.ticks.index(played[0].tick) : -1]
    assert [beat.seconds for beat in played] == pytest.approx(true_s, abs=0.02)
    assert gig.daw.beats[0][1] == 40 + played[0].tick // 24


@pytest.mark.parametrize("profile", MIDI_PROFILES)
def test_a_segue(profile):
    first, second = charted_song("3 bars"), charted_song("4 bars", 100)
    gig = gig_of(profile, first)
    gig.segue_to = second
    take = charted_take(second, count_in=False, start_s=gig.take.beats_s[-1])
    gig.add_strokes(take.strokes)
    gig.play_until(take.duration_s)
    times_s, numbers = zip(*gig.daw.beats[-16:], strict=True)
    assert numbers == tuple(range(16))
    assert times_s == pytest.approx(take.beats_s[:-1], abs=0.07)
    assert times_s[4:] == pytest.approx(take.beats_s[4:-1], abs=0.02)


def positions(gig):
    return [message.pos for _, message in gig.wire if message.type == "songpos"]


def test_a_song_in_one_long_project_is_located_when_chosen_and_at_every_stop():
    gig = gig_of("clock", charted_song("2 bars, hold\n2 bars", daw_start_tick=100 * 96))
    assert positions(gig) == [1600]
    assert worst_miss_s(gig, finish(gig)) < 0.05
    assert positions(gig) == [1600, 1600, 1632]
    assert (gig.times_of("start"), gig.daw.beats[0][1]) == ([], 400)


@pytest.mark.parametrize("profile", STEERED)
def test_a_starting_bar_means_nothing_to_a_daw_that_cannot_be_located(profile):
    gig = gig_of(profile, charted_song("2 bars", daw_start_tick=9600))
    assert worst_miss_s(gig, finish(gig)) < 0.02


def test_past_song_positions_end_a_hold_still_works_and_a_move_leaves_the_daw_waiting():
    song = charted_song("a, 2 bars, hold\nb, 2 bars\nc, 4 bars", daw_start_tick=1023 * 96)
    gig = gig_of("clock", song, charted_take(song, [0, 1, 2, 4, 5, 6, 7])).play_to_beat(9)
    assert (gig.daw.beats[-1][1], gig.profile.needs_rejoin) == (4 * 1023 + 8, False)
    gig.press(Command.NEXT_SECTION)
    gig.play_to_beat(16)
    assert (gig.daw.running, gig.profile.is_waiting) == (False, True)
    gig.profile.rejoin()
    assert gig.play_to_beat(21).daw.running
    assert set(positions(gig)) == {16 * 1023}


@pytest.mark.parametrize("seed", range(25))
def test_whatever_is_pressed_a_rolling_clock_follower_is_on_the_clocks_own_tick(seed):
    rng = random.Random(seed)
    meter, odd = rng.choice(["4", "7/8", "6/8"]), ["", "", "of 1/4", "of 3/8", "of 1/8", "of 5/16"]
    holds = ["", "", "hold", "hold on 1"]
    lines = [
        f"s, {rng.randint(1, 2)} bars {rng.choice(odd)}, {rng.choice(holds)}" for _ in range(9)
    ]
    song = charted_song(
        "\n".join(["intro, 2 bars", *lines]), 100, meter, daw_start_tick=seed % 2 * 96
    )
    daw, others = ClockDaw(song.meter), [PROFILES[name] for name in (*STEERED, "link")]
    wires = [[] for _ in others]
    profiles = [ClockProfile(daw.receive)]
    profiles += [
        kind(lambda at_s, _, wire=wire: wire.append(at_s))
        for kind, wire in zip(others, wires, strict=True)
    ]
    engine, played = Engine(Core(song, 48_000, 2), profiles), 0
    engine.core.queue_command(Command.ARM, 0)
    strokes = deque(charted_take(song, hold_s=1).strokes)
    for step in range(8000):
        now_s = step / 250
        if strokes and strokes[0].seconds <= now_s:
            engine.core.queue_stroke(strokes.popleft())
        if now_s > 6 and rng.random() < 0.004:
            presses = (Command.REPEAT_SECTION, Command.NEXT_SECTION, Command.DOWNBEAT)
            engine.core.queue_command(rng.choice(presses), now_s)
        if rng.random() < 0.001:
            rng.choice(profiles).rejoin()
        for event in engine.advance(192):
            if isinstance(event, Tick) and daw.running:
                assert daw.next_tick - 1 == song.daw_start_tick + event.number
                played += 1
    assert played > 200
    assert all(wire == sorted(wire) for wire in wires)
