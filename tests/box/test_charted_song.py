"""A song with a chart, from its file to the wire and the screen."""

from dataclasses import astuple
from itertools import pairwise

import numpy as np
import pytest
from support import arranged
from support.box import RATE_HZ
from support.song_files import largest_song
from support.stage import write_markers

from beatsync_pi._box.panel.switches.switch import ExtraSwitch, Switch
from beatsync_pi._box.protocol import REPORTS, PieceWanted, SetSong
from beatsync_pi._engine.core import Command, Drum, Meter, Song
from beatsync_pi._formats.charts.chart_file import chart_bytes, read_chart
from beatsync_pi._formats.charts.chart_text import chart_from_text
from beatsync_pi._formats.charts.learnt_file import learnt_bytes, read_learnt
from beatsync_pi._studio.learning.habits import learn_habits
from beatsync_pi._studio.learning.rehearsals import rehearsals_of
from beatsync_pi._studio.simulation.sounds import pickup_sound

SONG = 'name = "Song", chart = "song.mid"'


@pytest.fixture
def chart(tmp_path):
    path = tmp_path / "songs" / "song.mid"
    write_markers(path, 120, [4, 4, 4, 2, 4, 4], Verse=4, Chorus=14)
    return path


@pytest.fixture
def held(tmp_path):
    """Its sixth beat is held, so it goes on in the middle of a bar."""
    write_markers(tmp_path / "songs" / "song.mid", 120, [4] * 4, Verse=0, hold=5)


@pytest.fixture
def largest(tmp_path):
    (tmp_path / "songs").mkdir(exist_ok=True)
    (path := tmp_path / "songs" / "long.json").write_bytes(learnt_bytes(largest_song().learnt))
    return path


def numbers_played(stage):
    return [number for _, number in stage.daw_beats]


def test_the_screen_follows_the_sections_and_the_odd_bar(new_stage, chart):
    stage = new_stage(SONG)
    stage.run_until(stage.count_in_and_play(120, 22)[-1] + 0.1)
    bars = {
        (each.bar, each.song.meter, each.song.beats_per_bar, *astuple(each.section)[:3])
        for each in stage.shown
        if each.bar
    }
    assert sorted(bars) == [
        (1, "4/4", 4, "", 1, "Verse"),
        (2, "4/4", 4, "Verse", 3, "Chorus"),
        (3, "4/4", 4, "Verse", 2, "Chorus"),
        (4, "2/4", 2, "Verse", 1, "Chorus"),
        (5, "4/4", 4, "Chorus", 2, ""),
        (6, "4/4", 4, "Chorus", 1, ""),
    ]
    assert stage.screen.section is None


@pytest.mark.parametrize(
    ("action", "switch", "name", "beat"),
    [
        ("repeat-section", None, "Verse", 4),
        ("next-section", None, "Chorus", 14),
        (None, ExtraSwitch.REPEAT_SECTION, "Verse", 4),
        (None, ExtraSwitch.NEXT_SECTION, "Chorus", 14),
    ],
)
def test_a_move_takes_the_daw_there_on_the_bar_line(new_stage, chart, action, switch, name, beat):
    stage = new_stage(SONG)
    beats_s = stage.count_in_and_play(120, 16)
    stage.run_until(beats_s[9])
    assert stage.order(action).ok if action else stage.step_on(switch)
    assert (stage.screen.section.is_moving, stage.screen.section.next) == (True, name)
    stage.run_until(beats_s[13])
    assert min(stage.daw_beats, key=lambda played: abs(played[0] - beats_s[12])) == (
        pytest.approx(beats_s[12], abs=0.005),
        beat,
    )
    assert (stage.screen.section.is_moving, stage.screen.section.name) == (False, name)


@pytest.mark.parametrize("action", ["repeat-section", "next-section"])
def test_a_section_of_the_same_name_is_no_repeat(new_stage, tmp_path, action):
    (tmp_path / "songs").mkdir()
    chart = chart_from_text("Verse, 2 bars\nVerse, 2 bars", Meter(), 120)
    (tmp_path / "songs" / "song.mid").write_bytes(chart_bytes(chart))
    stage = new_stage(SONG)
    stage.run_until(stage.count_in_and_play(120, 8)[1]).order(action)
    section = stage.screen.section
    assert (section.next, section.is_repeating) == ("Verse", action == "repeat-section")


@pytest.mark.parametrize("follows", [False, True])
def test_a_band_that_cuts_a_section_is_pointed_out_and_followed_only_if_asked(
    new_stage, tmp_path, follows
):
    form = "verse:8 chorus:8 bridge:12"
    runs = [arranged.run_of(form, night, chart=arranged.chart_of(form)) for night in (1, 2)]
    (tmp_path / "songs").mkdir()
    (tmp_path / "songs" / "a").write_bytes(learnt_bytes(learn_habits(*rehearsals_of(runs)[:3])))
    stage = new_stage(f'name = "Song", learnt = "a", follow_form = {str(follows).lower()}')
    stage.step_on(Switch.COUNT).kit.strokes += arranged.strokes_of("verse:8 bridge:12")
    section = stage.run_until(3 + 2 * 15.5).screen.section
    assert {each.section.heard for each in stage.shown if each.section} == {"", "bridge"}
    assert (section.name, section.heard) == (("bridge", "") if follows else ("chorus", "bridge"))
    assert ("songpos" in stage.wire.kinds_but()) == follows


def test_the_same_switch_again_calls_a_move_off(new_stage, chart):
    stage = new_stage(SONG)
    beats_s = stage.count_in_and_play(120, 16)
    stage.run_until(beats_s[8] + 0.1).step_on(ExtraSwitch.NEXT_SECTION)
    stage.step_on(ExtraSwitch.NEXT_SECTION).run_until(beats_s[13] + 0.1)
    assert numbers_played(stage) == list(range(14))


def test_leaving_the_last_section_ends_the_song_as_its_end_would(new_stage, chart):
    stage = new_stage(SONG + ', after = "next"', 'name = "Other"')
    beats_s = stage.count_in_and_play(120, 18)
    stage.run_until(beats_s[15]).order("next-section")
    assert astuple(stage.screen.section)[:4] == ("Chorus", 1, "", True)
    assert stage.run_until(beats_s[18] + 0.1).screen.song.name == "Other"
    assert numbers_played(stage) == list(range(18))


def test_what_cannot_apply_is_refused_with_the_reason(new_stage):
    stage = new_stage('name = "Plain"')
    assert stage.order("repeat-section").lines == ("no song is playing",)
    assert stage.order("song", song=-1).lines == ("there is no song 0: the set list has 1",)
    assert stage.step_on(ExtraSwitch.HOLD_TEMPO).screen.state == "stopped"
    stage.run_until(stage.count_in_and_play(120, 8)[1])
    assert "a song is playing" in stage.order("song").lines[0]
    assert "has no sections" in stage.order("next-section").lines[0]
    assert stage.step_on(ExtraSwitch.NEXT_SECTION).screen.faults == ("This song has no sections",)


def test_one_switch_holds_the_tempo_and_follows_again(new_stage):
    stage = new_stage()
    stage.run_until(stage.count_in_and_play(120, 8)[2])
    assert stage.step_on(ExtraSwitch.HOLD_TEMPO).screen.state == "holding"
    assert stage.step_on(ExtraSwitch.HOLD_TEMPO).screen.state != "holding"


def wait_at_the_hold(stage):
    stage.run_until(stage.count_in_and_play(120, 6)[-1] + 2)
    assert (stage.screen.state, stage.screen.faults) == ("waiting", ())
    assert numbers_played(stage) == list(range(6))
    return stage.now_s


@pytest.mark.parametrize(("taps", "strokes"), [(0, 6), (1, 0), (4, 0), (1, 6)])
def test_a_hold_ends_with_a_stroke_or_count_or_both(new_stage, held, taps, strokes):
    stage = new_stage(SONG)
    from_s = wait_at_the_hold(stage) + 0.1
    stage.play(from_s, 120, strokes)
    for tap in range(taps):
        stage.run_until(from_s + 0.5 * tap + (0.08 if strokes else 0)).step_on(Switch.COUNT)
    played_s, numbers = zip(*stage.run_until(from_s + 2.7).daw_beats[6:], strict=True)
    assert numbers == tuple(range(6, 12))
    assert played_s == pytest.approx([from_s + 0.5 * beat for beat in range(6)], abs=0.05)
    assert stage.wire.kinds_but("clock") == ["start", "stop", "songpos", "continue"]


def test_reset_in_a_hold_stops_the_song(new_stage, held):
    stage = new_stage(SONG + ', after = "segue"', 'name = "Other"')
    wait_at_the_hold(stage)
    stage.step_on(Switch.RESET).play(stage.now_s, 120, 4)
    assert (stage.run_for(3).screen.state, stage.screen.song.name) == ("stopped", "Song")
    assert len(stage.daw_beats) == 6


def test_a_long_roll_in_a_hold_is_no_dead_pickup(new_stage, held):
    audio = np.zeros((16 * RATE_HZ, 2), np.float32)
    stage = new_stage(SONG, audio=audio)
    beats_s = stage.play(stage.play(2, 120, 4, [Drum.SNARE])[-1], 120, 6)
    stage.play(beats_s[5] + 0.1, 600, 90, [Drum.SNARE])
    audio += np.concatenate(list(pickup_sound(list(stage.kit.strokes), RATE_HZ, len(audio))))
    audio[round(beats_s[5] * RATE_HZ) :, 0] = 0
    stage.run_until(1.5).step_on(Switch.COUNT).run_until(15)
    assert (stage.screen.state, stage.screen.faults) == ("waiting", ())


def test_a_daw_that_was_unplugged_only_in_a_hold_goes_on_with_the_band(new_stage, held):
    stage = new_stage(SONG)
    wait_at_the_hold(stage)
    stage.wire.fault = "USB not connected"
    stage.run_for(0.5).wire.fault = None
    assert stage.run_for(0.5).screen.faults == ("DAW lost",)
    stage.run_until(stage.play(stage.now_s, 120, 4)[1] + 0.1)
    assert (numbers_played(stage), stage.screen.faults) == (list(range(8)), ())


def test_a_daw_whose_cable_was_missed_too_late_is_told_again_where_to_come_in(new_stage, held):
    stage = new_stage(SONG)
    stage.run_until(stage.count_in_and_play(120, 6)[5] + 0.2).wire.send = lambda *lost: None
    stage.run_for(0.5).wire.fault = "USB not connected"
    del stage.run_for(0.5).wire.send
    stage.wire.fault = None
    beats_s = stage.play(stage.run_for(1.2).now_s, 120, 4)
    assert stage.run_until(beats_s[1] + 0.1).daw_beats[-1] == (
        pytest.approx(beats_s[1], abs=0.02),
        7,
    )
    assert stage.screen.faults == ()


def test_a_daw_that_missed_the_start_of_a_hold_comes_back_with_count_on_the_one(new_stage, held):
    stage = new_stage(SONG)
    stage.run_until(stage.count_in_and_play(120, 6)[4]).wire.fault = "USB not connected"
    stage.run_for(2).wire.fault = None
    beats_s = stage.play(stage.now_s + 0.5, 120, 10)
    assert stage.run_until(beats_s[1]).screen.faults == ("DAW lost: COUNT on the one",)
    stage.run_until(beats_s[2]).step_on(Switch.COUNT).run_until(beats_s[7])
    assert (pytest.approx(beats_s[6], abs=0.01), 12) in stage.daw_beats
    assert stage.screen.faults == ()


@pytest.mark.parametrize(
    ("key", "content", "fault"),
    [
        ("chart", None, "Chart is missing"),
        ("chart", b"MThd", "Bad chart"),
        ("learnt", None, "Learnt song is missing"),
        ("learnt", b" " * 2_000_000, "Bad learnt song"),
    ],
    ids=["no chart", "damaged", "not learnt", "too large"],
)
def test_a_song_plays_without_a_bad_file(new_stage, tmp_path, caplog, key, content, fault):
    (tmp_path / "songs").mkdir()
    if content:
        (tmp_path / "songs" / "file").write_bytes(content)
    stage = new_stage(f'name = "Song", {key} = "file"', 'name = "Other"').run_for(2.5)
    assert stage.screen.faults == (f"{fault}: playing without it",)
    [line] = caplog.messages
    assert str(tmp_path / "songs" / "file") in line
    stage.run_until(stage.count_in_and_play(120, 4)[2])
    assert (stage.screen.bar, stage.screen.faults) == (1, ())
    stage.step_on(Switch.RESET).order("next")
    assert stage.screen.faults == ()


def test_a_bad_file_of_a_segue_is_shown_before_the_first_song(new_stage, chart):
    stage = new_stage(SONG + ', after = "segue"', 'name = "Other", chart = "lost.mid"')
    assert stage.screen.faults == ("Next song: Chart is missing: playing without it",)


def test_a_replaced_chart_waits_for_the_stop_and_cues_nothing_again(new_stage, chart):
    stage = new_stage(SONG + ", program = 1")
    beats_s = stage.count_in_and_play(120, 8)
    stage.run_until(beats_s[1])
    write_markers(chart, 120, [4] * 4, Intro=0)
    stage.start_panel()
    assert stage.run_until(beats_s[6]).screen.section.name == "Verse"
    stage.run_until(beats_s[8]).step_on(Switch.RESET).run_for(1.5)
    assert stage.run_until(stage.count_in_and_play(120, 4)[1]).screen.section.name == "Intro"
    assert stage.wire.kinds_but("clock", "start", "stop") == ["program_change"]


def test_a_chart_from_the_command_line_outlasts_another_song_and_a_new_panel(new_stage, chart):
    stage = new_stage(given=SetSong(Song(chart=read_chart(chart))))
    given = stage.mind.songs.current
    for song in (SetSong(Song(), "As a calibration does"), given):
        stage.panel.send(song)
        stage.run_for(0.1)
    stage.run_until(stage.count_in_and_play(120, 8)[5]).start_panel()
    assert stage.screen.section.name == "Verse"


def test_the_largest_song_arrives_whole_and_the_status_stays_small(new_stage, largest):
    stage = new_stage('name = "Long", learnt = "long.json"')
    assert stage.status.song is None
    assert stage.press(Command.ARM).run_for(0.01).status.core.armed
    stage.run_for(2).run_until(stage.count_in_and_play(120, 4)[2])
    assert len(REPORTS.encode(stage.status)) < 3000
    stage.step_on(Switch.RESET).run_for(0.3)
    assert stage.takes[0].song.learnt == read_learnt(largest)


def test_a_count_that_beats_the_pieces_plays_the_chosen_song_bare(new_stage, chart, largest):
    stage = new_stage(SONG, 'name = "Long", learnt = "long.json", program = 8')
    stage.mind.songs.supply = lambda wanted: True  # and sends nothing
    stage.order("next")
    beats_s = stage.count_in_and_play(120, 8)
    del stage.run_until(beats_s[0] - 1.9).mind.songs.supply
    stage.run_until(beats_s[6])
    assert (stage.status.song.name, stage.screen.section) == ("Long", None)
    assert stage.transport == ["C0 07", "FA"]
    assert stage.daw_beats[0] == (pytest.approx(beats_s[0], abs=0.005), 0)
    stage.run_until(beats_s[8]).step_on(Switch.RESET).run_for(2)
    assert stage.run_until(stage.count_in_and_play(120, 4)[1]).screen.section


def test_a_song_that_a_dead_panel_was_sending_gives_way_to_the_one_shown(new_stage, largest):
    stage = new_stage('name = "Short"', 'name = "Long", learnt = "long.json"')
    stage.order("next")
    stage.start_panel()
    stage.run_for(0.5).reports.clear()
    assert stage.run_for(1).status.song.name == stage.screen.song.name == "Short"
    assert not any(isinstance(each, PieceWanted) for each in stage.reports)


def test_a_segue_that_has_not_arrived_in_time_is_armed_instead(new_stage, largest, tmp_path):
    write_markers(tmp_path / "songs" / "song.mid", 120, [4, 4])
    stage = new_stage(SONG + ', after = "segue"', 'name = "Long", learnt = "long.json"')
    stage.mind, mind = None, stage.mind
    stage.press(Command.ARM)
    beats_s = stage.play(stage.play(stage.now_s + 0.3, 120, 4, [Drum.SNARE])[-1], 120, 8)
    stage.run_until(beats_s[-1] - 0.1).mind = mind
    assert (stage.run_for(3).screen.state, stage.status.song.name) == ("armed", "Long")
    assert max(b - a for a, b in pairwise(stage.wire.times_of("clock"))) < 0.025
