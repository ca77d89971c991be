"""What is written, when, and what becomes of it when the disk or the way to it fails."""

import errno
import os
import wave

import numpy as np
import pytest
import soundfile
from support.box import RATE_HZ, SONG, song_audio, strokes_in_replay
from support.recording import RecordingBox

from beatsync_pi._box.inputs.file_sources import MidiFileSource
from beatsync_pi._box.protocol import SetSong
from beatsync_pi._box.recording import open_take, pre_roll
from beatsync_pi._box.recording.take_store import Quota
from beatsync_pi._engine.core import Command, Drum, Song, Stroke
from beatsync_pi._formats.takes import Take, list_takes
from beatsync_pi._studio.replay.opening import open_recording


def on_midi_drums(folder, strokes=SONG.strokes, **options):
    return RecordingBox(folder, source=MidiFileSource(strokes, 1000), **options)


def test_audio_shares_the_takes_time_zero_even_after_an_overrun(kept_takes):
    with RecordingBox(kept_takes, keeps_audio=True) as box:
        box.run_until(0.5).armed().run_until(5.1).card.mishap = "overrun"
        box.run_for(0.2).card.mishap = None
        box.run_until(8).press(Command.RESET).run_for(0.3)
    [take] = box.takes
    kept, rate_hz = soundfile.read(take.audio)
    assert (rate_hz, soundfile.info(take.audio).subtype) == (RATE_HZ, "PCM_16")
    assert len(kept) == take.frames
    [(from_s, until_s)] = take.gaps_s
    assert (from_s + take.zero_s, until_s - from_s) == pytest.approx((5.1, 0.2), abs=0.01)
    played = song_audio()[take.header.zero_frame :][: take.frames].copy()
    played[round(from_s * RATE_HZ) : round(until_s * RATE_HZ)] = 0
    assert np.abs(kept - played).max() <= 2**-16
    heard_s = [each.seconds - take.zero_s for each in strokes_in_replay()]
    assert [each.seconds for each in take.strokes] == pytest.approx(
        heard_s[: len(take.strokes)], abs=1e-3
    )


def test_all_but_the_last_second_is_on_the_disk_at_every_moment(kept_takes, monkeypatch, tmp_path):
    synced = {}

    def note_sync(descriptor):
        for path in kept_takes.iterdir():
            if path.stat().st_ino == os.fstat(descriptor).st_ino:
                synced[path.suffix] = path.read_bytes()

    monkeypatch.setattr(os, "fsync", note_sync)
    with RecordingBox(kept_takes, keeps_audio=True) as box:
        box.armed().run_to_beat(1)
        for _ in range(15):
            box.run_for(0.13)
            for suffix, content in synced.items():
                (tmp_path / f"cut{suffix}").write_bytes(content)
            assert Take(tmp_path / "cut.take").duration_s > box.clock.seconds - 1
            with wave.open(str(tmp_path / "cut.wav")) as audio:
                assert audio.getnframes() / RATE_HZ > box.clock.seconds - 1


def test_a_box_that_waits_or_was_only_armed_writes_nothing(kept_takes):
    with on_midi_drums(kept_takes, [Stroke(3, Drum.KICK, 1)]) as box:
        box.armed().run_until(12).press(Command.RESET).run_for(0.5)
    assert list(kept_takes.iterdir()) == []


def test_a_count_in_that_failed_is_kept(kept_takes):
    uneven = [Stroke(seconds, Drum.SNARE, 0.8) for seconds in (1, 1.5, 2.2, 2.5)]
    with on_midi_drums(kept_takes, uneven) as box:
        box.armed().run_until(9).press(Command.RESET).run_for(0.3)
    [take] = box.takes
    assert (len(take.strokes), take.beats, take.ending) == (4, [], "reset")
    assert list_takes(kept_takes)[0].bpm is None


def test_a_song_chosen_while_armed_is_the_takes(kept_takes):
    with on_midi_drums(kept_takes) as box:
        box.armed().run_for(0.3).panel.send(SetSong(Song(), "Second"))
        box.run_to_beat(4)
    [listed] = list_takes(kept_takes)
    assert (listed.name, listed.finished) == ("Second", False)
    assert listed.bpm == pytest.approx(120, abs=0.5)


def test_a_forgotten_reset_ends_the_take_but_not_the_song(kept_takes, monkeypatch):
    monkeypatch.setattr(open_take, "IDLE_S", 2)
    with on_midi_drums(kept_takes, SONG.strokes[:8]) as box:
        assert box.armed().run_until(10).status.core.playing
    [take] = box.takes
    assert take.ending == "idle"
    assert take.duration_s == pytest.approx(take.strokes[-1].seconds + 2, abs=0.3)


def test_a_wait_with_never_a_pause_is_bounded_and_says_so(kept_takes, monkeypatch):
    monkeypatch.setattr(pre_roll, "KEPT_S", 4)
    monkeypatch.setattr(pre_roll, "LONGEST_WAIT_S", 6)
    noodling = [Stroke(seconds, Drum.SNARE, 0.8) for seconds in range(1, 10, 2)]
    song = [each._replace(seconds=each.seconds + 10) for each in SONG.strokes]
    with on_midi_drums(kept_takes, noodling + song) as box:
        box.armed().run_until(15).press(Command.RESET).run_for(0.3)
    [take] = box.takes
    assert take.header.origin.frame > 6 * RATE_HZ
    assert "has a hole" in open_recording(take.path).damage()


def test_what_is_lost_on_the_way_leaves_two_takes_that_say_so(kept_takes):
    with on_midi_drums(kept_takes) as box:
        box.armed().run_until(6).feed.losing = True
        box.run_for(2).feed.losing = False
        box.run_for(3).press(Command.RESET).run_for(0.3)
    before, after = box.takes
    assert "cut short at 0:0" in open_recording(before.path).damage()
    assert "has a hole" in open_recording(after.path).damage()
    assert after.beats[0].number > before.beats[-1].number > 0


def test_more_strokes_at_once_than_the_journal_holds_leave_a_hole(kept_takes):
    flood = [Stroke(6 + each * 1.4e-5, Drum.CYMBAL, 0.1) for each in range(1000)]
    with on_midi_drums(kept_takes, sorted(SONG.strokes + flood)) as box:
        box.armed().run_until(7).press(Command.RESET).run_for(0.3)
    assert box.takes[0].holes_s[0][0] == pytest.approx(6, abs=0.02)


def test_a_folder_that_cannot_be_written_is_shown_only_between_songs(tmp_path):
    (tmp_path / "file").touch()
    with on_midi_drums(tmp_path / "file" / "takes") as box:
        assert box.run_for(0.5).faults == ["Takes are not kept: cannot write"]
        assert box.armed().run_to_beat(4).faults == []
        assert box.status.core.playing
        assert box.press(Command.RESET).run_for(0.5).faults == ["Takes are not kept: cannot write"]


def test_a_disk_that_fills_in_a_song_costs_only_the_rest_of_that_take(kept_takes, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    again = [each._replace(seconds=each.seconds + 8) for each in SONG.strokes]
    with on_midi_drums(kept_takes, SONG.strokes[:10] + again) as box:
        box.armed().run_until(5)
        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", full)
            box.run_until(7).press(Command.RESET).run_for(0.5)
        assert box.faults == ["Takes are not kept: disk is full"]
        assert box.armed().run_until(13).press(Command.RESET).run_for(0.5).faults == []
    assert [take.ending for take in box.takes] == [None, "reset"]


def test_audio_stops_at_the_limit_and_the_strokes_go_on(kept_takes, monkeypatch):
    monkeypatch.setattr(open_take, "AUDIO_STEP_BYTES", 100_000)
    monkeypatch.setattr(open_take, "LINES_STEP_BYTES", 10_000)
    with RecordingBox(kept_takes, keeps_audio=True, quota=Quota(1_000_000, 10, 0)) as box:
        box.armed().run_until(9).press(Command.RESET).run_for(0.5)
        assert box.faults == ["Audio was not kept: disk is full"]
    [take] = box.takes
    assert sum(path.stat().st_size for path in kept_takes.iterdir()) < 1_000_000
    assert 3 < soundfile.info(take.audio).duration < 5.2
    assert (take.ending, take.faults[0][1]) == ("reset", "Audio is not kept from here")
    assert take.strokes[-1].seconds > 8


def test_a_box_left_in_a_song_closes_its_audio(kept_takes):
    with RecordingBox(kept_takes, keeps_audio=True) as box:
        box.armed().run_to_beat(2)
    [take] = box.takes
    assert (take.ending, soundfile.info(take.audio).frames) == (None, take.frames)
