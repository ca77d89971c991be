"""A take's replay against the live run, through the engine's real loop."""

import random

import mido
import numpy as np
import pytest
from support import band
from support.box import RATE_HZ, SONG, song_audio
from support.daws import Cable, SteeredDaw
from support.recording import RecordingBox
from support.song_files import learnt_with

from beatsync_pi._box.inputs.file_sources import MidiFileSource, TakeSource
from beatsync_pi._box.protocol import Press, Rejoin, SetOffset, SetSegue, SetSong
from beatsync_pi._box.protocol.song_pieces import Knowledge, cut_up
from beatsync_pi._engine.core import (
    Chart,
    Command,
    Core,
    CueKind,
    Detected,
    Drum,
    Meter,
    MidiCue,
    Section,
    SectionCue,
    Signature,
    Song,
    StartMode,
    Stroke,
    Tick,
    Tracker,
    WrittenTempo,
)
from beatsync_pi._engine.engine import Engine
from beatsync_pi._formats.settings import OutputSettings
from beatsync_pi._formats.takes import list_takes
from beatsync_pi._studio.replay.opening import open_recording
from beatsync_pi._studio.replay.replay import OutputFiles, replay
from beatsync_pi._studio.simulation.drummer import Drummer
from beatsync_pi._studio.simulation.patterns import ROCK

CORRECTIONS = [each for each in Command if each is not Command.RESET]


def assert_replays_bit_for_bit(take):
    recording = open_recording(take.path)
    engine = Engine(Core(take.song, recording.rate_hz, recording.channels), [])
    per_beat = take.song.meter.ticks_per_beat
    beats = [
        (each.seconds, each.number // per_beat, *each[2:])
        for _, events in recording.play(engine)
        for each in events
        if isinstance(each, Tick) and each.number >= 0 and each.number % per_beat == 0
    ]
    assert len(beats) > 4
    assert [each[1:] for each in beats] == [each[1:] for each in take.beats]
    # A second core's times are rounded on their way to the timeline and back.
    assert [each[0] for each in beats] == pytest.approx([each[0] for each in take.beats], abs=1e-12)
    assert recording.damage() is None


def comparison_of(take, daw="clock"):
    return replay(open_recording(take.path), take.song, daw, OutputFiles()).comparison


def rock(from_s, bpm=120, bars=8, seed=0, **options):
    played = Drummer(ROCK, lambda beat: bpm + beat / 9, bars, timing_noise_s=0.008, **options)
    return [each._replace(seconds=each.seconds + from_s) for each in played.play(seed).strokes]


def test_every_song_of_a_gig_on_midi_drums_with_late_presses(kept_takes):
    seed = 1
    rng, song_s = random.Random(seed), 30
    songs = [
        Song(),
        Song(start=StartMode.LISTEN),
        Song(tracker=Tracker.BKEEPER, expected_bpm=130),
        Song(tracker=Tracker.BEATSYNC),
        Song(responsiveness=0.9, meter=Meter(4, compound=True)),
    ]
    rng.shuffle(songs)
    strokes = [
        stroke
        for number, song in enumerate(songs)
        for stroke in rock(
            song_s * number + 2, rng.uniform(110, 135), 9, seed, count_in=song.start == "count-in"
        )
    ]
    with RecordingBox(kept_takes, source=MidiFileSource(strokes, 1000)) as box:
        for number, song in enumerate(songs):
            box.panel.send(SetSong(song, f"Song {number}"))
            box.run_for(0.3).armed().run_until(song_s * number + 17)
            while box.clock.seconds < song_s * number + 28:  # the drummer stops before this
                box.panel.send(Press(rng.choice(CORRECTIONS), box.clock.now() - rng.uniform(0, 3)))
                box.run_for(rng.uniform(0, 2))
            box.press(Command.RESET).run_for(0.3)
    assert [(take.name, take.song) for take in box.takes] == [
        (f"Song {number}", song) for number, song in enumerate(songs)
    ]
    for take in box.takes:
        assert_replays_bit_for_bit(take)
        assert "the same" in comparison_of(take)["Sent"]


def test_audio_through_overruns_a_stall_and_a_new_core(kept_takes):
    audio = np.concatenate([song_audio()] * 2)
    with RecordingBox(kept_takes, audio=audio) as box:
        for start_s in (0, len(song_audio()) / RATE_HZ):
            box.armed().run_until(start_s + 6)
            for mishap, lasts_s in (("overrun", 0.05), ("unreported", 0.02), ("stalled", 3.5)):
                box.card.mishap = mishap
                box.run_for(lasts_s).card.mishap = None
                box.run_for(1.5)
            box.press(Command.RESET).run_until(start_s + SONG.duration_s - 0.5).armed()
            box.panel.send(SetOffset(0, -60))
            box.run_for(0.5)
    first, second = box.takes
    assert second.header.origin.lookahead_s > first.header.origin.lookahead_s
    for take in (first, second):
        assert_replays_bit_for_bit(take)
        assert "the same" in comparison_of(take)["Sent"]
        assert [text for _, text in take.faults] == ["Sound card has stalled"]


@pytest.mark.parametrize("tracker", [Tracker.RIVALS, Tracker.DAVIES])
def test_a_start_that_rests_on_the_audio_after_a_long_wait_and_an_overrun(kept_takes, tracker):
    sound = band.kit(rock(27, count_in=False), 44 * RATE_HZ)
    audio = np.repeat(band.in_a_room((sound, 0))[:, None], 2, axis=1)
    with RecordingBox(kept_takes, audio=audio) as box:
        box.panel.send(SetSong(Song(start=StartMode.LISTEN, tracker=tracker), "Room"))
        box.run_for(0.3).armed().run_until(29)
        box.card.mishap = "overrun"
        box.run_for(0.05).card.mishap = None
        box.run_until(43).press(Command.RESET).run_for(0.3)
    [take] = box.takes
    assert take.audio is None
    assert any(isinstance(each, Detected) for each in take.journal)
    assert_replays_bit_for_bit(take)


def test_a_song_tapped_in_as_the_one_before_is_stopped(kept_takes):
    with RecordingBox(kept_takes, source=MidiFileSource([], 1000)) as box:
        for _ in range(2):
            box.press(Command.RESET)
            for _ in range(4):
                box.press(Command.TAP).run_for(0.47)
            box.run_for(4)
        box.loop.stop()
        box.loop.run()
    assert [take.ending for take in box.takes] == ["reset", "exit"]
    for take in box.takes:
        assert_replays_bit_for_bit(take)
        assert [press.command for press in take.presses][:4] == [Command.TAP] * 4


@pytest.mark.parametrize("start", StartMode)
def test_a_start_that_rests_on_strokes_from_before_time_zero(kept_takes, start):
    rng, seconds, noodling = random.Random(1), 12, []
    while (seconds := seconds + rng.choice([1.9, 2.3, 2.9])) < 47:
        noodling.append(Stroke(seconds, Drum.SNARE, rng.uniform(0.3, 1)))
    with RecordingBox(kept_takes, source=MidiFileSource(noodling + rock(47, bars=14), 1000)) as box:
        box.panel.send(SetSong(Song(start=start)))
        box.run_for(0.1).armed().run_until(78).press(Command.RESET).run_for(0.3)
    [take] = box.takes
    assert take.beats[0].seconds == pytest.approx(20, abs=0.3)
    assert take.journal[0].frame < take.header.zero_frame
    assert take.header.origin.frame > 5 * RATE_HZ
    assert_replays_bit_for_bit(take)


@pytest.mark.parametrize("profile", ["clock", "mainstage", "cc"])
def test_each_profile_sends_the_same_through_a_rejoin(kept_takes, profile):
    outputs = (
        OutputSettings(profile=profile, offset_ms=-12, notes=True, coarse_cc=7),
        OutputSettings(),
    )
    with RecordingBox(kept_takes, *outputs, source=MidiFileSource(rock(0), 1000)) as box:
        box.armed().run_until(8)
        for _ in range(2):
            box.panel.send(Rejoin())
            box.run_for(0.5)
        box.run_until(15).press(Command.RESET).run_for(0.3)
    [take] = box.takes
    assert box.wire.kinds_but().count("stop") == 2
    assert "the same" in comparison_of(take, profile)["Sent"]
    for index, wire in enumerate(box.wires):
        kept = [each for each in take.sent() if each.output == index]
        sent = [each for each in wire.sent if each[0] <= kept[-1].seconds + take.zero_s + 1e-6]
        assert [each.message for each in kept] == [bytes(each.bytes()) for _, each in sent]
        assert b"\xfc" in [each.message for each in kept[-2:]]


def play_to(daw, box, until_s):
    """Over a cable that takes 15 ms."""
    daw.reply = lambda seconds, message: box.wire.replies.append(message)
    cable, heard = Cable(delay_s=0.015), len(box.wire.sent)
    while box.clock.seconds < until_s:
        box.loop.step()
        for sent in box.wire.sent[heard:]:
            cable.put(*sent)
        heard = len(box.wire.sent)
        for arrived in cable.take_until(box.clock.seconds):
            daw.receive(*arrived)
        daw.run_until(box.clock.seconds)


def test_a_daw_that_reports_steers_the_replay_as_it_did_each_song(kept_takes):
    def bpm_of(message):
        return message.type == "pitchwheel" and 30 + (message.pitch + 8192) / 50

    daw = SteeredDaw(bpm_of, start_delay_s=0.025, clock_error=0.01)
    output, source = (
        OutputSettings(profile="mainstage", offset_ms=-5),
        MidiFileSource(rock(0, bars=3) + rock(12, bars=3), 1000),
    )
    with RecordingBox(kept_takes, output, source=source) as box:
        for start_s in (0, 12):
            play_to(daw, box.armed(), start_s + 9)
            play_to(daw, box.press(Command.RESET), start_s + 12)
    assert len(box.takes) == 2
    for take in box.takes:
        assert "the same" in comparison_of(take, "mainstage")["Sent"]
        # The simulated DAW has no fast crystal to be held back.
        result = replay(
            open_recording(take.path), take.song, "mainstage", OutputFiles(), want_beats=True
        )
        assert "the same" in result.comparison["Sent"]
        beats_s = [each.seconds for each in take.beats]
        assert list(result.daw_beats_s[:12]) == pytest.approx(beats_s[:12], abs=0.012)


def test_a_daw_started_by_hand_is_located_again_in_the_replay(kept_takes):
    with RecordingBox(kept_takes, source=MidiFileSource(rock(0, bars=4), 1000)) as box:
        box.armed().run_until(5).wire.replies.append(mido.Message("start"))
        box.run_until(10).press(Command.RESET).run_for(0.3)
    assert "songpos" in box.wire.kinds_but()
    assert "the same" in comparison_of(box.takes[0])["Sent"]


def test_a_cable_that_was_out_shows_in_what_was_sent_but_not_in_the_beats(kept_takes):
    with RecordingBox(kept_takes, source=MidiFileSource(rock(0), 1000)) as box:
        box.armed().run_until(8).wire.fault = "USB not connected"
        box.run_for(1).wire.fault = None
        box.run_for(3).press(Command.RESET).run_for(0.3)
    comparison = comparison_of(box.takes[0])
    assert comparison["Night"].startswith("the same")
    assert comparison["Sent"].endswith("from 0:08.0")
    assert "USB not connected" in comparison["Faults"]


def test_a_take_played_live_sends_its_beats_again(kept_takes, tmp_path):
    with RecordingBox(kept_takes, source=MidiFileSource(rock(30), 1000)) as box:
        box.run_until(1).armed().run_until(38).press(Command.NUDGE_BACK)
        box.run_until(43).press(Command.RESET).run_for(0.3)
    [take] = box.takes
    with RecordingBox(tmp_path, source=TakeSource(take)) as again:
        again.loop.run()
    [start_s] = again.wire.times_of("start")
    beats_s = [each for each in again.wire.times_of("clock") if each > start_s][::24]
    assert beats_s == pytest.approx([each.seconds for each in take.beats][: len(beats_s)], abs=1e-3)
    assert len(beats_s) >= len(take.beats) - 1


FOUR = Signature(4, 4)
CHART = Chart(
    bars=(FOUR,) * 5 + (Signature(2, 4),) + (FOUR,) * 4,
    tempos=(WrittenTempo(0, 120.0),),
    sections=(Section(0, "Intro"), Section(2, "Verse"), Section(4, "Solo"), Section(7, "End")),
    after_holds=(8 * 96 - 48,),
)
KNOWN = Song(
    expected_bpm=120,
    chart=CHART,
    learnt=learnt_with(CHART),
    follows_form=True,
    section_cues=(
        SectionCue("verse", MidiCue(CueKind.PROGRAM, 4)),
        SectionCue("End", MidiCue(CueKind.CONTROLLER, 20, 64, 1)),
    ),
    daw_start_tick=960,
)


def give(box, song, name, as_segue=False):
    """As the panel does, a piece at a time."""
    outline, pieces = cut_up(Knowledge.of(song))
    request = SetSong(Knowledge().put_in(song), name, outline=outline)
    box.panel.send(SetSegue(request) if as_segue else request)
    for piece in pieces:
        box.run_for(0.02).panel.send(piece)
    box.run_for(0.02)


def play_known_song(folder):
    """The intro twice, half of the verse, a long hold, and the end."""
    strokes = [each for each in rock(0, bars=14) if not 19.4 < each.seconds < 22.5]
    with RecordingBox(
        folder, OutputSettings(channel=5), source=MidiFileSource(strokes, 1000)
    ) as box:
        give(box, KNOWN, "Known")
        box.armed().run_to_beat(5).press(Command.REPEAT_SECTION)
        box.run_for(6).press(Command.NEXT_SECTION).run_until(35)
        assert box.status.core.has_ended
    return box


def test_a_known_song_through_moves_and_a_hold_to_its_own_end(kept_takes):
    [take] = play_known_song(kept_takes).takes
    assert (take.song, take.ending) == (KNOWN, "chart")
    assert [beat.number for beat in take.beats] == [*range(8), *range(12), *range(16, 38)]
    assert max(np.diff([beat.seconds for beat in take.beats])) > 2
    assert 120 < list_takes(kept_takes)[0].bpm < 127  # as played, without the wait
    assert_replays_bit_for_bit(take)
    assert {b"\xc4\x04", b"\xb1\x14\x40"} <= {each.message for each in take.sent()}
    comparison = comparison_of(take)
    assert comparison["Night"] == "the same 42 beats as on the night"
    assert "the same" in comparison["Sent"]


def test_a_known_song_is_passed_once_however_long_the_wait_and_again_after_a_loss(kept_takes):
    with RecordingBox(kept_takes, source=MidiFileSource(rock(40), 1000)) as box:
        passed, write = [], box.feed.writer.write
        box.feed.writer.write = lambda items: (passed.extend(items), write(items))
        give(box, KNOWN, "Known")
        box.feed.losing = True
        box.armed().run_for(1).feed.losing = False
        box.run_until(50).press(Command.RESET).run_for(0.3)
    assert passed.count(KNOWN) == 1
    assert box.takes[0].song == KNOWN
    assert_replays_bit_for_bit(box.takes[0])


@pytest.mark.parametrize("on_audio", [False, True])
def test_a_segue_closes_one_take_and_opens_the_next(kept_takes, on_audio):
    short = Chart((FOUR,) * 2)
    songs = [
        Song(chart=short),
        Song(chart=short, learnt=learnt_with(short), expected_bpm=122, daw_start_tick=192),
        Song(),
    ]
    source = None if on_audio else MidiFileSource(SONG.strokes, 1000)
    with RecordingBox(kept_takes, source=source, keeps_audio=on_audio) as box:
        give(box, songs[0], "0")
        give(box, songs[1], "1", as_segue=True)
        give(box.armed().run_to_beat(10), songs[2], "2", as_segue=True)
        box.run_to_beat(23).run_for(0.2).press(Command.RESET).run_for(0.3)
    assert [(take.name, take.song, take.ending) for take in box.takes] == [
        ("0", songs[0], "chart"),
        ("1", songs[1], "chart"),
        ("2", songs[2], "reset"),
    ]
    beats_s = [beat.seconds + take.zero_s for take in box.takes for beat in take.beats]
    assert beats_s == pytest.approx(SONG.beats_s[:24], abs=0.06)
    for take in box.takes:
        assert_replays_bit_for_bit(take)
        assert "the same" in comparison_of(take)["Sent"]
        assert not take.gaps_s
