"""Cards, pickups and cables that fail in the middle of a song."""

import mido
import numpy as np
import pytest
from support.box import BOOTED_S, RATE_HZ, SONG, song_audio
from support.daws import ArdourDaw
from support.gig import assert_on_the_bar

from beatsync_pi._box.protocol import HeardStroke, Rejoin, SetSong, Subscribe
from beatsync_pi._engine.core import Command, CueKind, MidiCue, Song
from beatsync_pi._formats.settings import OutputSettings
from beatsync_pi._studio.simulation.drummer import Drummer
from beatsync_pi._studio.simulation.patterns import ROCK
from beatsync_pi._studio.simulation.sounds import pickup_sound

CLOSE_S = 0.025
TICK_S = 0.5 / 24


def played_by_a_daw(wire):
    daw = ArdourDaw()
    for sent in wire.sent:
        daw.receive(*sent)
    return daw


def assert_the_clock_held(box):
    assert np.diff(box.wire.times_of("clock")) == pytest.approx(TICK_S, rel=0.1)
    assert_on_the_bar(SONG, played_by_a_daw(box.wire), CLOSE_S, same_bar=True)


def assert_strokes_were_timed_truly(box, from_s):
    heard_s = [each.monotonic_s - BOOTED_S for each in box.reports if isinstance(each, HeardStroke)]
    struck_s = [each.seconds for each in SONG.strokes if each.seconds > from_s]
    assert max(min(abs(heard - each) for heard in heard_s) for each in struck_s) < 0.003


@pytest.mark.parametrize(
    ("mishap", "lasts_s", "faults"),
    [
        ("overrun", 0.031, []),
        ("unreported", 0.008, []),
        ("unreported", 0.1, []),
        ("stalled", 2.1, ["Sound card has stalled"]),
        ("gone", 3.1, ["No sound card"]),
    ],
)
def test_the_clock_coasts_over_lost_audio_and_the_timeline_stays_true(
    new_box, mishap, lasts_s, faults
):
    box = new_box().armed()
    box.panel.send(Subscribe(strokes_and_beats=True))
    box.run_until(SONG.beats_s[8] + 0.1).card.mishap = mishap
    assert box.run_for(lasts_s).faults == faults
    assert box.status.card == (None if mishap == "gone" else "hw:1")
    box.card.mishap, returned_s = None, box.clock.seconds
    assert box.run_until(SONG.duration_s).faults == []
    assert_the_clock_held(box)
    assert_strokes_were_timed_truly(box, returned_s + 0.1)
    assert box.log == faults + [f"over: {each}" for each in faults]


def test_a_card_that_never_gives_a_sample_is_a_fault_too(new_box):
    box = new_box()
    box.card.mishap = "stalled"
    assert box.run_until(5).faults == []
    assert box.run_until(11).faults == ["Sound card has stalled"]


def test_with_no_card_at_all_a_song_can_still_be_tapped_in(new_box):
    box = new_box()
    box.card.mishap = "gone"
    for tap in range(4):
        box.run_until(1 + tap / 2).press(Command.TAP)
    assert box.run_until(4).wire.times_of("start") == pytest.approx([3], abs=0.02)


@pytest.mark.parametrize("slow_by", [-0.0005, 0.0005])
def test_a_card_whose_crystal_is_off_keeps_the_daw_on_the_beat(new_box, slow_by):
    box = new_box().armed()
    box.panel.send(Subscribe(strokes_and_beats=True))
    box.card.slow_by = slow_by
    assert_the_clock_held(box.run_until(SONG.duration_s))
    assert_strokes_were_timed_truly(box, 0)


def test_when_the_engine_itself_is_held_up_no_tick_is_lost(new_box):
    box = new_box().armed().run_to_beat(8)
    box.clock.seconds += 0.2
    daw = played_by_a_daw(box.run_until(SONG.duration_s).wire)
    assert_on_the_bar(SONG, daw, CLOSE_S, SONG.beats_s[16], same_bar=True)


@pytest.mark.parametrize(("channel", "name"), [(0, "Kick"), (1, "Snare")])
def test_when_a_pickup_falls_off_the_other_is_followed_and_the_box_says_so(new_box, channel, name):
    audio = np.concatenate([song_audio(), song_audio()[round(SONG.beats_s[0] * RATE_HZ) :]])
    audio[round(SONG.beats_s[2] * RATE_HZ) - 4800 : len(song_audio()), channel] *= 0.001
    box = new_box(audio=audio).armed().run_until(SONG.duration_s - 0.1)
    assert_the_clock_held(box)
    assert box.faults == [f"{name} pickup is silent"]
    assert [each.dead for each in box.status.inputs] == [channel == 0, channel == 1]
    assert box.run_for(1).faults == []


def test_clipping_is_shown_for_a_moment(new_box):
    audio = np.zeros((RATE_HZ, 2), np.float32)
    audio[4800:4810, 1] = 1
    box = new_box(audio=audio)
    assert [each.clipping for each in box.run_until(0.5).status.inputs] == [False, True]
    assert not box.run_until(1.5).status.inputs[1].clipping


def count_on_the_one(box, beat):
    box.run_to_beat(beat).press(Command.DOWNBEAT).panel.send(Rejoin())


def test_after_an_unplug_count_brings_back_that_daw_on_the_right_bar_and_no_other(new_box):
    box = new_box(OutputSettings(), OutputSettings()).armed().run_to_beat(4)
    box.wire.fault = "USB not connected"
    assert box.run_to_beat(10).faults == ["USB not connected"]
    box.wire.fault = None
    assert box.run_to_beat(12).faults == ["DAW lost: COUNT on the one"]
    count_on_the_one(box, 16)
    assert box.run_until(SONG.duration_s).faults == []
    assert_on_the_bar(SONG, played_by_a_daw(box.wire), CLOSE_S, SONG.beats_s[20], same_bar=True)
    assert box.wires[1].kinds_but("clock") == ["start"]


def test_a_daw_that_reports_a_stop_is_shown_and_brought_back(new_box):
    box = new_box().armed().run_to_beat(4)
    box.wire.replies.append(mido.Message("stop"))
    assert box.run_for(0.1).faults == ["DAW stopped: COUNT on the one"]
    assert box.status.outputs[0].daw_running is False
    count_on_the_one(box, 8)
    assert box.run_to_beat(13).status.outputs[0].daw_running
    assert box.wire.times_of("continue") == pytest.approx([SONG.beats_s[12]], abs=CLOSE_S)


def test_a_daw_that_says_nothing_is_left_alone_unless_the_drummer_insists(new_box):
    box = new_box().armed()
    box.run_until(1).panel.send(Rejoin())
    count_on_the_one(box, 4)
    count_on_the_one(box, 16)
    assert box.run_to_beat(19).wire.kinds_but("clock") == ["start"]
    count_on_the_one(box, 20)
    assert box.run_to_beat(25).wire.kinds_but("clock") == ["start", "stop", "songpos", "continue"]


def test_a_daw_that_missed_the_end_of_a_song_gets_its_stop_and_the_next_program(new_box):
    box = new_box(OutputSettings(profile="mainstage")).armed().run_to_beat(2)
    box.wire.fault = "USB not connected"
    box.run_for(0.5).press(Command.RESET).panel.send(
        SetSong(Song(), daw_cues=(MidiCue(CueKind.PROGRAM, 4),))
    )
    box.run_for(0.5).wire.fault = None
    assert sorted(box.run_for(0.5).wire.kinds_but("pitchwheel")[1:]) == ["program_change", "stop"]
    assert box.faults == []


def test_a_daw_that_returns_in_a_song_gets_its_program_only_if_it_missed_it(new_box):
    box = new_box().run_for(0.1)
    box.wire.fault = "USB not connected"
    box.panel.send(SetSong(Song(), daw_cues=(MidiCue(CueKind.PROGRAM, 4),)))
    box.armed().run_to_beat(2)
    for fault in (None, "USB not connected", None):
        box.wire.fault = fault
        box.run_for(0.5)
    assert box.wire.kinds_but("clock") == ["program_change"]


@pytest.mark.parametrize("profile", ["clock", "mainstage"])
def test_after_a_restart_reset_stops_a_daw_that_was_left_running_once(new_box, profile):
    box = new_box(OutputSettings(profile=profile))
    for _ in range(2):
        box.run_for(0.1).press(Command.RESET)
    box.armed().run_to_beat(2)
    assert box.wire.kinds_but("clock", "pitchwheel") == ["stop", "start"]


def test_stop_is_sent_even_if_the_engine_fails(new_box):
    box = new_box(OutputSettings(notes=True)).armed().run_until(SONG.beats_s[2] + 0.015)
    box.card.receive = lambda now_s: 1 / 0
    with pytest.raises(ZeroDivisionError):
        box.loop.run()
    assert box.wire.kinds_but("clock", "note_on", "note_off") == ["start", "stop"]
    assert len(box.wire.times_of("note_on")) == len(box.wire.times_of("note_off"))


def test_after_a_late_start_a_daw_that_cannot_be_located_waits_and_says_so(new_box):
    song = Drummer(ROCK, lambda beat: 120, bars=8, count_in=False).play()
    audio = np.concatenate(list(pickup_sound(song.strokes, RATE_HZ, round(16 * RATE_HZ))))
    box = new_box(OutputSettings(), OutputSettings(profile="mainstage"), audio=audio)
    box.panel.send(SetSong(Song(expected_bpm=120)))
    assert box.armed().run_until(song.beats_s[18]).faults == ["DAW waits: COUNT on the one"]
    assert box.wire.kinds_but("clock") == ["songpos", "continue"]
    assert box.wires[1].kinds_but("pitchwheel") == []
