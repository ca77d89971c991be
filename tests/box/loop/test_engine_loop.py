"""The engine's loop when nothing is broken."""

import socket
from itertools import pairwise

import numpy as np
import pytest
from support.box import BOOTED_S, RATE_HZ, SONG, song_audio, strokes_in_replay

from beatsync_pi._box.inputs.file_sources import AudioFileSource, MidiFileSource
from beatsync_pi._box.protocol import HeardStroke, Press, SentBeat, SetOffset, SetSong, Subscribe
from beatsync_pi._engine.core import Command, Core, CueKind, Drum, Meter, MidiCue, Song, Stroke
from beatsync_pi._engine.engine import Engine
from beatsync_pi._engine.profiles import PROFILES
from beatsync_pi._formats.settings import OutputSettings

ON_TIME_S = 1e-4


def replayed(profile, seconds):
    wire = []
    engine = Engine(Core(Song(), RATE_HZ, 2), [PROFILES[profile](lambda *sent: wire.append(sent))])
    engine.core.queue_command(Command.ARM, 0)
    for period in song_audio()[: seconds * RATE_HZ].reshape(-1, 256):
        engine.process(period)
    return wire


@pytest.mark.parametrize("from_file", [False, True], ids=["card", "file"])
def test_every_output_is_sent_what_a_replay_sends_at_the_same_times(new_box, from_file):
    source = AudioFileSource([song_audio()], RATE_HZ, 2) if from_file else None
    box = (
        new_box(*(OutputSettings(profile=name) for name in PROFILES), source=source)
        .armed()
        .run_until(7)
    )
    for profile, wire in zip(PROFILES, box.wires, strict=True):
        live_s, live = zip(*wire.sent, strict=True)
        replay_s, replay = zip(*replayed(profile, 8)[: len(live)], strict=True)
        assert len(live) > 10
        assert live == replay
        assert live_s == pytest.approx(replay_s, abs=ON_TIME_S)


def test_a_midi_file_plays_to_its_end_and_stop_is_sent(new_box):
    box = new_box(source=MidiFileSource(SONG.strokes, 6)).armed()
    box.loop.run()
    assert box.wire.kinds_but("clock") == ["start", "stop"]
    assert box.wire.times_of("start") == pytest.approx(SONG.beats_s[:1], abs=0.02)
    assert box.wire.times_of("stop") == pytest.approx([6], abs=0.01)


def test_drumming_never_starts_a_box_that_is_not_armed(new_box):
    assert new_box().run_to_beat(8).wire.kinds_but("clock") == []


@pytest.mark.parametrize("period_frames", [128, 1024])
def test_each_output_keeps_its_own_offset(new_box, period_frames):
    offsets_ms = [0, -100, 45]
    box = new_box(
        *(OutputSettings(offset_ms=each) for each in offsets_ms), period_frames=period_frames
    )
    box.armed().run_to_beat(6)
    ticks_s = [
        np.array([each for each in wire.times_of("clock") if each > wire.times_of("start")[0]])
        for wire in box.wires
    ]
    for offset_ms, each_s in zip(offsets_ms, ticks_s, strict=True):
        assert each_s[:120] - ticks_s[0][:120] == pytest.approx(offset_ms / 1000, abs=ON_TIME_S)
    assert ticks_s[0][:120:24] == pytest.approx(SONG.beats_s[:5], abs=0.02)


def test_an_earlier_offset_set_between_songs_is_met_and_the_box_stays_armed(new_box):
    box = new_box(OutputSettings(), OutputSettings()).armed()
    for request in (SetOffset(1, -80), SetOffset(2, 5), SetOffset(0, 9e9)):
        box.panel.send(request)
    box.run_to_beat(2)
    assert [output.offset_ms for output in box.status.outputs] == [0, -80]
    [[plain_s], [early_s]] = [wire.times_of("start") for wire in box.wires]
    assert plain_s == pytest.approx(SONG.beats_s[0], abs=0.02)
    assert plain_s - early_s == pytest.approx(0.08, abs=ON_TIME_S)


@pytest.mark.parametrize("later_s", [0, 0.003, 0.009, 0.016])
def test_reset_sends_stop_and_a_status_within_ten_milliseconds(new_box, later_s):
    box = new_box(OutputSettings(offset_ms=30)).armed().run_to_beat(1).run_for(later_s)
    pressed_s = box.clock.seconds
    box.press(Command.RESET).run_for(0.1)
    assert 0 < box.wire.times_of("stop")[0] - pressed_s < 0.01
    after_s = [each.monotonic_s - BOOTED_S for each in box.reports if not each.core.playing]
    assert min(each for each in after_s if each > pressed_s) - pressed_s < 0.01


def test_taps_count_from_when_the_foot_came_down_and_not_from_when_they_arrived(new_box):
    box = new_box(audio=song_audio()[:0])
    for tap, delay_s in enumerate([0.002, 0.06, 0.01, 0.09]):
        box.run_until(1 + 0.6 * tap + delay_s)
        box.panel.send(Press(Command.TAP, BOOTED_S + 1 + 0.6 * tap))
    assert box.run_until(4).wire.times_of("start") == pytest.approx([3.4], abs=0.015)


def test_a_press_stamped_in_the_future_holds_nothing_up(new_box):
    box = new_box()
    box.panel.send(Press(Command.FOLLOW, 1e12))
    assert box.armed().run_for(0.1).status.core.armed


def test_a_song_set_while_playing_waits_for_the_stop_and_sends_its_program_once(new_box):
    song = SetSong(
        Song(Meter(3), 90), "Waltz", position=2, daw_cues=(MidiCue(CueKind.PROGRAM, 17),)
    )
    box = new_box(OutputSettings(channel=3)).armed().run_to_beat(1)
    box.panel.send(song)
    assert box.run_for(0.2).status.song is None
    assert box.press(Command.RESET).run_for(0.2).status.song == song
    box.panel.send(song)  # as a restarted panel may
    box.run_for(0.2)
    assert box.status.core.taps_needed == 3
    assert [each.hex() for _, each in box.wire.sent if each.type != "clock"] == [
        "FA",
        "FC",
        "C2 11",
    ]


def test_kick_and_snare_notes_go_at_once_to_the_outputs_that_want_them(new_box):
    box = new_box(OutputSettings(notes=True, offset_ms=50), OutputSettings()).run_until(
        SONG.beats_s[2] - 0.1
    )
    notes = [each for _, each in box.wire.sent if each.type == "note_on"]
    strokes = [each for each in strokes_in_replay() if each.seconds < box.clock.seconds]
    assert {(each.channel, each.note) for each in notes} == {(9, 36), (9, 38)}
    assert [each.note == 36 for each in notes] == [each.drum is Drum.KICK for each in strokes]
    struck_s = [stroke.seconds for stroke in strokes]
    assert box.wire.times_of("note_on") == pytest.approx(struck_s, abs=0.025)
    assert len(box.wire.times_of("note_off")) == len(notes)
    assert box.wires[1].kinds_but("clock") == []


def test_a_subscriber_gets_each_stroke_with_its_peaks_and_each_beat(new_box):
    box = new_box().armed()
    box.panel.send(Subscribe(strokes_and_beats=True))
    box.run_until(SONG.beats_s[3] + 0.1)
    kick = next(each for each in box.reports if getattr(each, "drum", None) is Drum.KICK)
    first = round(SONG.beats_s[0] * RATE_HZ)
    assert kick.monotonic_s - BOOTED_S == pytest.approx(SONG.beats_s[0], abs=0.003)
    assert kick.peaks == pytest.approx(abs(song_audio()[first:][:1200]).max(axis=0), abs=0.02)
    struck = sum(each.seconds < box.clock.seconds for each in strokes_in_replay())
    assert sum(isinstance(each, HeardStroke) for each in box.reports) == struck
    beats = [each for each in box.reports if isinstance(each, SentBeat)]
    ticks_s = [each for each in box.wire.times_of("clock") if each > box.wire.times_of("start")[0]]
    assert [beat.number for beat in beats] == [0, 1, 2, 3]
    beats_s = [beat.monotonic_s - BOOTED_S for beat in beats]
    assert beats_s == pytest.approx(ticks_s[::24], abs=ON_TIME_S)


def test_a_flood_of_notes_leaves_no_long_queue_of_strokes_to_report(new_box):
    flood = [Stroke(0.1 + each / 1000, Drum.KICK, 1) for each in range(1000)]
    box = new_box(source=MidiFileSource(flood, 10))
    box.panel.send(Subscribe(strokes_and_beats=True))
    box.run_until(1.6).reports.clear()
    assert not [each for each in box.run_for(1).reports if isinstance(each, HeardStroke)]


def test_clients_that_flood_stall_send_garbage_or_die_cost_no_tick(new_box):
    calm, box = new_box().armed().run_to_beat(8), new_box().armed().run_until(0.1)
    with socket.socket(socket.AF_UNIX) as flood, socket.socket(socket.AF_UNIX) as garbage:
        for client in (flood, garbage):
            client.connect(str(box.socket))
        flood.sendall(b'{"Subscribe":{"strokes_and_beats":true}}\n' * 3000)
        garbage.sendall(bytes(range(256)) * 100)
        box.run_to_beat(4)
    ticks_s = box.run_to_beat(8).wire.times_of("clock")
    assert ticks_s[:300] == pytest.approx(calm.wire.times_of("clock")[:300], abs=ON_TIME_S)
    statuses_s = [each.monotonic_s for each in box.reports]
    assert max(later - earlier for earlier, later in pairwise(statuses_s)) < 0.1
