import pytest
from support.song_files import write_chart

from beatsync_pi._engine.core import CueKind, Meter, MidiCue, Tracker
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings.cue_text import cue_text
from beatsync_pi._formats.settings.known_song import know_listed
from beatsync_pi._formats.settings.song_editing import read_song, song_values


def song(**values):
    return read_song({"name": "One", **values})


@pytest.mark.parametrize(
    ("typed", "cue"),
    [
        ("program 1", MidiCue(CueKind.PROGRAM, 0)),
        ("PC128 ch 16", MidiCue(CueKind.PROGRAM, 127, channel=15)),
        ("Program Change 5", MidiCue(CueKind.PROGRAM, 4)),
        ("note 0", MidiCue(CueKind.NOTE, 0)),
        ("Note 60, velocity 90, on channel 2", MidiCue(CueKind.NOTE, 60, 90, 1)),
        ("cc 20", MidiCue(CueKind.CONTROLLER, 20, 127)),
        ("cc 20 0", MidiCue(CueKind.CONTROLLER, 20, 0)),
        ("controller\u00a020  value 64", MidiCue(CueKind.CONTROLLER, 20, 64)),
        ("Song Select 3", MidiCue(CueKind.SONG_SELECT, 2)),
    ],
)
def test_a_cue_as_it_is_typed(typed, cue):
    assert song(cue=typed).cue == song(cue=[cue_text(cue)]).cue == (cue,)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"cue": "note C3"}, 'cue must be like "program 5"'),
        ({"cue": "note -1"}, "must be like"),
        ({"cue": 5}, "must be like"),
        ({"cue": "program 0"}, "program number from 1 to 128"),
        ({"cue": "cc 128"}, "cc number from 0 to 127"),
        ({"cue": "note 60 velocity 0"}, "velocity from 1 to 127"),
        ({"cue": "note 60 channel 17"}, "channel from 1 to 16"),
        ({"cue": "program 1 value 3"}, "only with a note or a cc"),
        ({"cue": "song 1 channel 2"}, "has no channel"),
        ({"cue": ["note 1"] * 9}, "the limit is 8"),
        ({"section_cues": "program 5"}, "must be like { Chorus"),
        ({"section_cues": {"Chorus": "loud"}}, 'section_cues for "Chorus" must be like'),
        ({"section_cues": {"x" * 41: "note 1"}}, "over 40 characters"),
        ({"section_cues": {str(n): "note 1" for n in range(101)}}, "the limit is 100"),
        ({"daw_bar": 1025}, "past the last position"),
        ({"daw_bar": 900, "daw_meters": "5/4"}, "past the last position"),
        ({"daw_meters": "4/4, 6/8"}, 'not "6/8"'),
        ({"daw_meters": "4/5"}, "must be like"),
        ({"daw_meters": "3/4 from bar 9, 4/4 from bar 9"}, "rising order"),
        ({"chart": "../settings.toml"}, "a file in the folder songs"),
        ({"chart": "/data/one.mid"}, "a file in the folder songs"),
        ({"learnt": "songs/.."}, "a file in the folder songs"),
        ({"learnt": "C:\\one.learnt"}, "a file in the folder songs"),
    ],
)
def test_what_is_refused(values, cause):
    with pytest.raises(UserError, match=cause):
        song(**values)


@pytest.mark.parametrize(
    ("bar", "meters", "quarters"),
    [
        (1, None, 0),
        (1024, None, 4092),
        (9, "3/4", 24),
        (9, "6/8 from bar 5", 16 + 12),
        (9, "3/4; 7/8 at 5; 2/2 from 7; 5/4 from bar 9; 1/4 from bar 20", 12 + 7 + 8),
    ],
)
def test_the_starting_bar_counts_the_projects_meters_and_not_the_songs(bar, meters, quarters):
    listed = song(meter="5/4", daw_bar=bar, daw_meters=meters)
    assert listed.for_core(Tracker.RIVALS).daw_start_tick == 24 * quarters
    assert read_song(song_values(listed)) == listed


def test_a_bank_is_selected_before_the_program():
    assert song(program=3, cue="cc 0 value 1").daw_cues == (
        MidiCue(CueKind.CONTROLLER, 0, 1),
        MidiCue(CueKind.PROGRAM, 2),
    )


def test_the_chart_gives_the_meter_unless_the_song_does(tmp_path):
    write_chart(tmp_path, "Cafe\u0301.MID", (3, 4), bars_each=4)
    for meter, expected in ((None, Meter(3)), ("4/4", Meter(4))):
        known = know_listed(song(chart="songs/café.mid", meter=meter), tmp_path, Tracker.RIVALS)
        assert (known.song.meter, len(known.song.chart.bars), known.problems) == (expected, 8, [])


def test_a_song_plays_without_a_missing_file(tmp_path):
    listed = song(chart="gone.mid", bpm=90)
    known = know_listed(listed, tmp_path, Tracker.RIVALS)
    assert known.song == listed.for_core(Tracker.RIVALS)
    assert "gone.mid" in known.chart_problem
