"""One song after another, through the real panel and engine."""

from itertools import pairwise

import numpy as np
import pytest
from support.box import RATE_HZ
from support.stage import write_markers, write_set_list
from support.system import wait_until

from beatsync_pi._box.panel.arming import QUIET_S
from beatsync_pi._box.panel.switches.switch import Switch
from beatsync_pi._engine.core import Drum
from beatsync_pi._formats.settings import OutputSettings
from beatsync_pi._formats.settings.bookmark import Bookmark, load_bookmark
from beatsync_pi._formats.settings.set_lists import (
    choose_set_list,
    create_set_list,
    rename_set_list,
    set_list_in_use,
)
from beatsync_pi._studio.replay.opening import open_recording
from beatsync_pi._studio.replay.replay import OutputFiles, replay
from beatsync_pi._studio.simulation.sounds import pickup_sound

START, CONTINUE, STOP = "FA", "FB", "FC"
BEATS = 8


@pytest.fixture
def song(tmp_path):
    """A set list's entry for two bars."""

    def write(name, after="stop", bpm=120, more=""):
        write_markers(tmp_path / "songs" / f"{name}.mid", bpm, [4, 4], Verse=0, Chorus=4)
        return f'name = "{name}", chart = "{name}.mid", after = "{after}"' + (more and f", {more}")

    return write


def on_screen(stage):
    return stage.screen.song.name, stage.screen.state


def play_to_the_end(stage, bpm=120):
    end_s = stage.count_in_and_play(bpm, BEATS)[-1]
    stage.run_until(end_s + 0.1)
    return end_s


def test_a_show_of_three_songs(new_stage, song):
    stage = new_stage(
        song("One", "next", more="program = 1"),
        song("Two", "segue", 100, 'cue = "song 2"'),
        song("Three", "next", 140, 'cue = "note 60 channel 2"'),
    )
    one_s = stage.count_in_and_play(120, BEATS)
    assert on_screen(stage.run_until(one_s[-1] + QUIET_S + 0.2)) == ("Two", "armed")
    two_s = stage.count_in_and_play(100, BEATS)
    three_s = stage.play(two_s[-1], 140, BEATS)
    assert stage.run_until(three_s[1]).screen.song.number == 3
    assert on_screen(stage.run_until(three_s[-1] + 2 * QUIET_S)) == ("Three", "stopped")

    assert stage.transport == [
        *("C0 00", START, STOP),
        *("F3 01", START, STOP),
        *("91 3C 7F", START, "81 3C 40", STOP),
    ]
    played_s, numbers = zip(*stage.daw_beats, strict=True)
    assert numbers == 3 * tuple(range(BEATS))
    assert played_s == pytest.approx(one_s[:-1] + two_s[:-1] + three_s[:-1], abs=0.01)
    wait_until(lambda: load_bookmark(stage.config) == Bookmark("Three", 3))
    assert [(take.name, len(take.beats)) for take in stage.takes] == [
        (name, BEATS) for name in ("One", "Two", "Three")
    ]
    for take in stage.takes:
        again = replay(open_recording(take.path), take.song, "clock", OutputFiles())
        assert "the same" in again.comparison["Sent"]


@pytest.mark.parametrize("tempos", [(120, 120, 120), (230, 230, 70), (70, 200, 120)])
def test_a_chain_of_segues_is_on_time_and_never_shows_a_stop(new_stage, song, tempos):
    stage = new_stage(*(song(name, "segue", bpm) for name, bpm in zip("ABC", tempos, strict=True)))
    beats_s = stage.count_in_and_play(tempos[0], BEATS)
    for bpm in tempos[1:]:
        beats_s[-1:] = stage.play(beats_s[-1], bpm, BEATS)
    stage.run_until(beats_s[1]).shown.clear()
    stage.run_until(beats_s[-2])
    assert all(shown.bar and shown.section for shown in stage.shown)
    assert on_screen(stage.run_for(2 * QUIET_S)) == ("C", "stopped")
    assert [seconds for seconds, _ in stage.daw_beats] == pytest.approx(beats_s[:-1], abs=0.005)
    ticks_s = stage.wire.times_of("clock")
    assert max(b - a for a, b in pairwise(ticks_s)) < 1.1 * 60 / 24 / min(tempos)


@pytest.mark.parametrize("period_frames", [128, 1024])
def test_a_segue_is_on_time_however_long_the_cards_period(new_stage, song, period_frames):
    audio = np.zeros((10 * RATE_HZ, 2), np.float32)
    songs = song("A", "segue", 200), song("B", bpm=200)
    stage = new_stage(*songs, audio=audio, period_frames=period_frames)
    beats_s = stage.play(stage.play(2, 200, 4, [Drum.SNARE])[-1], 200, 2 * BEATS)
    audio += np.concatenate(list(pickup_sound(list(stage.kit.strokes), RATE_HZ, len(audio))))
    stage.run_until(1.5).step_on(Switch.COUNT).run_until(beats_s[-1])
    played_s = [seconds for seconds, _ in stage.daw_beats]
    assert played_s == pytest.approx(beats_s[:-1], abs=0.005)


@pytest.mark.parametrize("offset_ms", [-40, 40])
def test_a_song_that_stops_at_its_end_plays_its_last_tick_and_stays(new_stage, song, offset_ms):
    stage = new_stage(song("A"), song("B"), outputs=[OutputSettings(offset_ms=offset_ms)])
    end_s = play_to_the_end(stage)
    [stop_s] = stage.wire.times_of("stop")
    kinds = [each.type for _, each in stage.wire.sent]
    assert kinds.index("stop") - kinds.index("start") - 1 == 24 * BEATS
    assert stop_s == pytest.approx(end_s + offset_ms / 1000, abs=0.025)
    assert on_screen(stage.run_for(2 * QUIET_S)) == ("A", "stopped")


@pytest.mark.parametrize("after", ["next", "segue"])
def test_reset_in_mid_song_goes_nowhere_and_the_song_can_be_played_again(new_stage, song, after):
    stage = new_stage(song("A", after), song("B"))
    stage.run_until(stage.count_in_and_play(120, BEATS)[-1] - 0.06).step_on(Switch.RESET)
    assert on_screen(stage.run_for(2 * QUIET_S)) == ("A", "stopped")
    assert stage.transport == [START, STOP]
    play_to_the_end(stage)
    assert stage.screen.song.name == "B"


@pytest.mark.parametrize("early_ms", [45, 40, 35, 30, 10])
def test_reset_in_the_instant_of_a_segue_always_stops(new_stage, song, early_ms):
    stage = new_stage(song("A", "segue"), song("B"))
    stage.run_until(stage.count_in_and_play(120, BEATS)[-1] - early_ms / 1000)
    stage.step_on(Switch.COUNT, held_s=0, then_s=0).step_on(Switch.RESET).run_for(0.5)
    assert on_screen(stage) == (stage.status.song.name, "stopped")
    assert stage.transport[-1] == STOP


def test_reset_just_after_a_segue_stops_on_the_second_song(new_stage, song):
    stage = new_stage(song("A", "segue"), song("B", "next"), song("C"))
    play_to_the_end(stage)
    assert on_screen(stage.step_on(Switch.RESET).run_for(2 * QUIET_S)) == ("B", "stopped")


@pytest.mark.parametrize("held_s", [0.1, 3])
def test_reset_out_of_habit_after_the_end_changes_nothing(new_stage, song, held_s):
    stage = new_stage(song("A", "next"), song("B", "next"), song("C"))
    play_to_the_end(stage)
    stage.run_for(0.5).step_on(Switch.RESET, held_s).run_for(QUIET_S)
    assert (on_screen(stage), stage.screen.prompt) == (("B", "armed"), None)
    assert on_screen(stage.step_on(Switch.RESET).run_for(2 * QUIET_S)) == ("B", "stopped")


def test_a_closing_flourish_starts_nothing(new_stage, song):
    stage = new_stage(song("A", "next"), song("B"))
    end_s = stage.count_in_and_play(120, BEATS)[-1]
    fill_s = stage.play(end_s, 120, 8, [Drum.SNARE])
    last_s = stage.play(fill_s[-1] + 1, 120, 12)[-2]
    assert on_screen(stage.run_until(last_s + 0.9 * QUIET_S)) == ("B", "stopped")
    assert on_screen(stage.run_for(0.2 * QUIET_S)) == ("B", "armed")
    assert stage.transport == [START, STOP]


def test_count_arms_at_once_and_a_soundcheck_calls_the_arming_off(new_stage, song):
    stage = new_stage(song("A", "next"), song("B", "next"), song("C"))
    play_to_the_end(stage)
    assert on_screen(stage.step_on(Switch.COUNT)) == ("B", "armed")
    play_to_the_end(stage.run_for(2))
    stage.mind.start_soundcheck()
    assert on_screen(stage.run_for(2 * QUIET_S)) == ("C", "stopped")


def test_a_panel_restarted_before_and_after_a_segue_keeps_the_chain(new_stage, song):
    stage = new_stage(song("A", "segue"), song("B", "segue"), song("C"))
    beats_s = stage.count_in_and_play(120, 3 * BEATS)
    stage.run_until(beats_s[6]).mind = None
    stage.run_until(beats_s[BEATS + 2]).start_panel()
    assert (stage.screen.song.number, stage.screen.section.name) == (2, "Verse")
    assert stage.run_until(beats_s[-2]).screen.song.name == "C"
    assert len(stage.run_for(1).daw_beats) == 3 * BEATS


def test_a_segue_that_is_taken_out_of_the_list_is_not_played(new_stage, song):
    stage = new_stage(song("A", "segue"), song("B"))
    write_set_list(stage.config / "setlist.toml", song("A"), song("B"))
    play_to_the_end(stage.run_for(1.1))
    assert on_screen(stage) == ("A", "stopped")


def test_next_goes_by_the_list_as_it_was_edited_in_the_song(new_stage, song):
    stage = new_stage(song("A", "next"), song("B"))
    beats_s = stage.count_in_and_play(120, BEATS)
    write_set_list(
        stage.run_until(beats_s[2]).config / "setlist.toml", song("A", "next"), song("C")
    )
    assert stage.run_until(beats_s[-1] + 0.1).screen.song.name == "C"


def test_a_steered_daw_is_stopped_and_started_again_at_a_segue(new_stage, song):
    outputs = [OutputSettings(), OutputSettings(profile="mainstage")]
    stage = new_stage(song("A", "segue"), song("B", more="program = 2"), outputs=outputs)
    end_s = play_to_the_end(stage)
    steered = stage.wires[1]
    assert steered.kinds_but("pitchwheel") == ["start", "stop", "program_change", "start"]
    assert steered.times_of("start")[1] == pytest.approx(end_s, abs=0.025)


def test_a_songs_cues_go_before_its_place_in_the_project_on_each_outputs_channel(new_stage):
    cued = 'name = "B", cue = ["cc 0 value 1", "song 4"], program = 3, daw_bar = 5'
    stage = new_stage('name = "A"', cued, outputs=[OutputSettings(channel=4)])
    assert stage.order("song", song=1).lines == ("2/2 B",)
    assert stage.transport == ["B3 00 01", "F3 03", "C3 02", "F2 40 00"]


def test_another_list_begins_at_its_top_and_a_renamed_one_keeps_its_place(new_stage):
    stage = new_stage('name = "A"', 'name = "B"')
    stage.order("next")
    rename_set_list(stage.config, set_list_in_use(stage.config).name, "Friday")
    assert stage.run_for(1.1).screen.song.name == "B"
    create_set_list(stage.config, "Saturday")
    write_set_list(stage.config / "setlists" / "Saturday.toml", 'name = "C"', 'name = "B"')
    choose_set_list(stage.config, "Saturday")
    assert stage.run_for(1.1).status.song.name == "C"
