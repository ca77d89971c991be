import json
import os
import shutil
from pathlib import Path

import pytest

from beatsync_pi._box.recording.take_store import Quota, TakeStore
from beatsync_pi._formats.takes import takes_folder
from beatsync_pi._formats.takes.folder import file_name


def kilobyte_take(audio):
    settings = {"takes": {"audio": audio}}
    fields = {"beatsync_take": 1, "name": "Song", "channels": 2, "settings": settings}
    return json.dumps(fields).encode().ljust(1000)


KILOBYTE_TAKE = kilobyte_take(audio=True)


def filled(folder, count, **quota):
    store = TakeStore(folder, Quota(**{"free_bytes": 0} | quota))
    for _ in range(count):
        path = store.create("Song", KILOBYTE_TAKE)
        os.utime(path, (0, 10**9 - int(path.name[:5])))  # the clock runs backwards
    return store


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_the_lowest_numbers_go_first_with_their_audio(tmp_path):
    store = filled(tmp_path, 4, most_bytes=4000)
    (tmp_path / "00001 Song.wav").write_bytes(bytes(1000))
    assert store.make_room(1500)
    assert names(tmp_path) == ["00003 Song.take", "00004 Song.take"]
    assert store.create("", KILOBYTE_TAKE).name == "00005.take"


def test_the_count_is_bounded(tmp_path):
    assert filled(tmp_path, 5, most_takes=3).make_room(1)
    assert names(tmp_path) == ["00004 Song.take", "00005 Song.take"]


def test_only_takes_are_ever_dropped_or_replaced(tmp_path):
    store = filled(tmp_path, 1, most_bytes=1000)
    (tmp_path / "favourite.take").write_bytes(KILOBYTE_TAKE)
    (tmp_path / "00002 notes.take").write_text("the band's own")
    (tmp_path / "00003 link.take").symlink_to("favourite.take")
    (tmp_path / "00004 folder.take").mkdir()
    (tmp_path / "00005 Song.wav").write_text("a mix")
    others = names(tmp_path)[1:]
    assert store.make_room(1000)
    assert names(tmp_path) == others
    assert store.create("Song", KILOBYTE_TAKE).name == "00006 Song.take"


@pytest.mark.parametrize("name", ["00001 Song copy", "00001 The good one", "20261220 Song"])
def test_a_take_that_was_renamed_or_copied_stays(tmp_path, name):
    (tmp_path / f"{name}.take").write_bytes(KILOBYTE_TAKE)
    (tmp_path / f"{name}.wav").write_text("its drums")
    assert filled(tmp_path, 1, most_bytes=1000).make_room(1000)
    assert names(tmp_path) == [f"{name}.take", f"{name}.wav"]


def test_a_mix_beside_a_take_without_audio_neither_counts_nor_goes(tmp_path):
    store = filled(tmp_path, 0, most_bytes=2000)
    store.create("Song", kilobyte_take(audio=False)).with_suffix(".wav").write_bytes(bytes(5000))
    assert store.make_room(1000)
    assert names(tmp_path) == ["00001 Song.take", "00001 Song.wav"]
    assert store.make_room(2000)
    assert names(tmp_path) == ["00001 Song.wav"]


def test_a_folder_in_the_audios_place_does_not_end_all_keeping(tmp_path):
    store = filled(tmp_path, 1, most_takes=1)
    (tmp_path / "00001 Song.wav").mkdir()
    assert store.make_room(1)
    assert names(tmp_path) == ["00001 Song.wav"]


def test_no_take_is_replaced_past_the_highest_number(tmp_path):
    (tmp_path / "9999999.take").touch()
    filled(tmp_path, 2)
    assert len(names(tmp_path)) == 3


@pytest.mark.parametrize(("free_bytes", "is_made", "left"), [(9000, True, 1), (5000, False, 3)])
def test_free_space_is_left_but_no_take_is_dropped_in_vain(
    tmp_path, monkeypatch, free_bytes, is_made, left
):
    usage = shutil.disk_usage(tmp_path)._replace(free=free_bytes)
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: usage)
    store = TakeStore(filled(tmp_path, 3).folder, Quota(free_bytes=10_000))
    assert store.could_make_room(500) is is_made
    assert store.make_room(500) is is_made
    assert len(names(tmp_path)) == left


def test_the_take_in_use_is_never_dropped(tmp_path):
    assert not filled(tmp_path, 1, most_bytes=1000).make_room(1, tmp_path / "00001 Song.take")
    assert names(tmp_path) == ["00001 Song.take"]


@pytest.mark.parametrize(
    ("song", "title"),
    [
        ("../../etc/passwd", " .. .. etc passwd"),
        ('AC/DC: "T.N.T."\n\0\x1b\udc80', " AC DC T.N.T"),
        ("Für Élise 曲", " Für Élise 曲"),
        ("曲" * 200, " " + "曲" * 26),
        ("...", ""),
    ],
)
def test_a_songs_name_stays_text(song, title):
    assert file_name(7, song) == f"00007{title}.take"


def test_the_folder(monkeypatch, kept_takes):
    assert takes_folder() == kept_takes
    monkeypatch.delenv("BEATSYNC_TAKES")
    monkeypatch.setenv("XDG_DATA_HOME", "/data")
    assert takes_folder() == Path("/data/beatsync/takes")
    monkeypatch.delenv("XDG_DATA_HOME")
    assert takes_folder() == Path.home() / ".local/share/beatsync/takes"
