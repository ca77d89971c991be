import os

import pytest

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import song_store
from beatsync_pi._formats.settings.song_editing import read_song
from beatsync_pi._formats.settings.song_store import (
    SongFile,
    SongFileKind,
    list_song_files,
    remove_song_file,
    store_song_file,
)

CHART, LEARNT = SongFileKind


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("Cafe\u0301 Noir.MID", "Café Noir.mid"),
        ("../../settings.toml", "settings.toml.mid"),
        ("AC/DC: <Live>\n\ud800", "AC DC Live.mid"),
        ("..", "song.mid"),
        ("語" * 200, "語" * 40 + ".mid"),
    ],
)
def test_any_title_makes_a_name_that_a_set_list_takes(tmp_path, title, name):
    assert store_song_file(tmp_path, CHART, title, b"MThd") == name
    assert list_song_files(tmp_path) == [SongFile(name, CHART, 4)]
    assert read_song({"name": "One", "chart": name}).chart == name


def test_a_file_is_replaced_only_when_that_is_asked_for(tmp_path):
    assert store_song_file(tmp_path, LEARNT, "One", b"1") == "One.learnt"
    assert store_song_file(tmp_path, LEARNT, "ONE", b"22") == "ONE 2.learnt"
    assert store_song_file(tmp_path, LEARNT, "", b"333", replacing="one.learnt") == "one.learnt"
    assert list_song_files(tmp_path) == [("ONE 2.learnt", LEARNT, 2), ("One.learnt", LEARNT, 3)]


@pytest.mark.parametrize(("limit", "value"), [("ROOM_MB", 1), ("MOST_FILES", 1)])
def test_the_room_is_limited(tmp_path, monkeypatch, limit, value):
    monkeypatch.setattr(song_store, limit, value)
    name = store_song_file(tmp_path, CHART, "One", bytes(600_000))
    store_song_file(tmp_path, CHART, "One", bytes(700_000), replacing=name)
    (tmp_path / "setlist.toml").write_text(f'[[song]]\nname = "One"\nchart = "{name}"\n')
    with pytest.raises(UserError, match="remove some first"):
        store_song_file(tmp_path, CHART, "Two", bytes(600_000))
    assert list_song_files(tmp_path) == [(name, CHART, 700_000)]


def test_a_file_stays_while_any_list_names_it(tmp_path):
    name = store_song_file(tmp_path, CHART, "One", b"MThd")
    (tmp_path / "setlists").mkdir()
    friday = tmp_path / "setlists" / "Friday.toml"
    friday.write_text('[[song]]\nname = "Uno"\nchart = "one.mid"\n')
    with pytest.raises(UserError, match='used by "Uno" in "Friday"'):
        remove_song_file(tmp_path, name)
    with pytest.raises(UserError, match="a file in the folder songs"):
        remove_song_file(tmp_path, "../setlists/Friday.toml")
    friday.unlink()
    remove_song_file(tmp_path, name)
    assert list_song_files(tmp_path) == []


def test_the_files_of_removed_songs_give_way_oldest_first(tmp_path, monkeypatch):
    monkeypatch.setattr(song_store, "MOST_FILES", 3)
    (tmp_path / "setlist.toml").write_text('[[song]]\nname = "One"\nchart = "Used.mid"\n')
    for seconds, title in enumerate(["Used", "Old", "New", "Newest"]):
        name = store_song_file(tmp_path, CHART, title, b"MThd")
        os.utime(tmp_path / "songs" / name, (seconds, seconds))
    assert {file.name for file in list_song_files(tmp_path)} == {"Used.mid", "New.mid", name}


def test_no_file_goes_while_a_list_has_a_mistake(tmp_path, monkeypatch):
    monkeypatch.setattr(song_store, "MOST_FILES", 1)
    name = store_song_file(tmp_path, CHART, "One", b"MThd")
    (tmp_path / "setlists").mkdir()
    (tmp_path / "setlists" / "Friday.toml").write_text('[[song]]\nchart = "One.mid"\nbpm = \n')
    with pytest.raises(UserError, match="has a mistake"):
        remove_song_file(tmp_path, name)
    with pytest.raises(UserError, match="remove some first"):
        store_song_file(tmp_path, CHART, "Two", b"MThd")
