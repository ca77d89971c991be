from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import SET_LIST, ListedSong, load_set_list
from beatsync_pi._formats.settings.editing import revision
from beatsync_pi._formats.settings.song_editing import (
    SongEntry,
    read_song,
    song_values,
    store_songs,
)

TITLE = "# Friday\nversion = 1\n"
ONE = '# Anna counts\n[[Song]]\nName = "One"  # in D\nbpm = 100\n# bpm = 104\n'
TWO = '[[Song]]\nname = "Two"\n'
ENCORE = "# Encore\n"
THREE = '# capo 2\n[[Song]]\nname = "Three"\n'
END = "# van at 11\n"
WRITTEN = "\n".join([TITLE, ONE, TWO, ENCORE, THREE, END])


def edited(folder, change, text=WRITTEN):
    path = folder / "setlist.toml"
    path.write_text(text)
    entries = [SongEntry(song, at) for at, song in enumerate(load_set_list(folder).content.songs)]
    store_songs(folder, change(*entries), revision(SET_LIST, folder))
    return path.read_text()


def test_no_change_changes_nothing(tmp_path):
    assert edited(tmp_path, lambda *songs: songs) == WRITTEN


def test_comments_move_with_their_song_and_headings_stay(tmp_path):
    text = edited(tmp_path, lambda one, two, three: [three, two, one])
    assert text == "\n".join([TITLE, THREE, TWO, ENCORE, ONE, END])


def test_removing_and_adding(tmp_path):
    new = SongEntry(read_song({"name": "New", "meter": "6/8", "bpm": 60.0}), None)
    text = edited(tmp_path, lambda one, two, three: [two, three, new])
    added = '[[Song]]\nname = "New"\nmeter = "6/8"\nbpm = 60\n'
    assert text == "\n".join([TITLE, TWO, ENCORE, THREE, added, END])


def test_editing_keeps_spelling_and_comments(tmp_path):
    def rename(one, *others):
        return [SongEntry(replace(one.song, name="Uno", bpm=None), 0), *others]

    assert edited(tmp_path, rename) == WRITTEN.replace("One", "Uno").replace("bpm = 100\n", "")


def test_a_list_may_be_emptied(tmp_path):
    assert edited(tmp_path, lambda two: [], TWO) == "version = 1\n"


@pytest.mark.parametrize(
    ("text", "change", "cause"),
    [
        ('song = [{name = "One"}]\n', lambda one: [], "its own"),
        (TWO, lambda two: [two, two], "does not have"),
        (TWO, lambda two: [SongEntry(two.song, 1)], "does not have"),
        (TWO, lambda two: [SongEntry(two.song, None)] * 501, "500 songs"),
        (TWO, lambda two: [SongEntry(ListedSong("語" * 200), None)] * 300, "128 KB"),
    ],
)
def test_what_cannot_be_stored_leaves_the_file_alone(tmp_path, text, change, cause):
    with pytest.raises(UserError, match=cause):
        edited(tmp_path, change, text)
    assert (tmp_path / "setlist.toml").read_text() == text


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(st.text(st.sampled_from("[]song\"\\#=\n\x85\u2028\u201cé🥁' "), max_size=30))
def test_any_name_stays_a_name(tmp_path_factory, name):
    folder, song = tmp_path_factory.mktemp("list"), read_song({"name": f"a{name}"})
    edited(folder, lambda one, *_: [SongEntry(song, 0), SongEntry(song, None)])
    assert load_set_list(folder).content.songs == (song, song)


def changed(entry, **values):
    """As the page does it."""
    return SongEntry(read_song(song_values(entry.song) | values), entry.was_at)


def test_a_chart_gives_the_meter_of_a_song_that_never_chose_one(tmp_path):
    text = edited(tmp_path, lambda two: [changed(two, chart="two.mid")], TWO)
    assert text == TWO + 'chart = "two.mid"\n'
    text = edited(tmp_path, lambda two: [changed(two, meter="4/4")], text)
    assert text.endswith('meter = "4/4"\n')


def test_cues_are_written_as_they_would_be_typed(tmp_path):
    cues = {"cue": ["Note 60"], "section_cues": {"Verse 1": ["pc 2"], "End": ["cc 1", "cc 2 0"]}}
    text = edited(tmp_path, lambda two: [changed(two, **cues)], TWO)
    assert text == TWO + (
        'cue = "note 60"\n'
        'section_cues = {"Verse 1" = "program 2", End = ["cc 1", "cc 2 value 0"]}\n'
    )
    assert edited(tmp_path, lambda two: [changed(two, cue=[], section_cues={})], text) == TWO


@pytest.mark.parametrize(
    "cues",
    [
        '\n[Song.section_cues]\nVerse = "note 1"\n',
        'section_cues.Verse = "note 1"\nsection_cues.End = []\n',
    ],
)
@pytest.mark.parametrize(
    "values",
    [{}, {"bpm": 90}, {"section_cues": None}, {"section_cues": {"A": ["cc 1"]}, "bpm": 90}],
)
def test_a_table_of_section_cues_goes_with_its_song(tmp_path, cues, values):
    written = "\n".join([TWO + cues, THREE])
    edited(tmp_path, lambda two, three: [three, changed(two, **values)], written)
    three, two = load_set_list(tmp_path).content.songs
    assert two == read_song({"name": "Two", "section_cues": {"Verse": "note 1"}} | values)
    assert three == ListedSong("Three")
