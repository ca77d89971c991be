import os
import unicodedata

import pytest

from beatsync_pi._engine.core import Meter, StartMode
from beatsync_pi._formats.settings import ListedSong, Loaded, Settings, load_set_list, load_settings

CLEAN = '[[song]]\nname = "Café Noir" # first\nmeter = "6/8"\nstart = "count-in"\n'
SONGS = (ListedSong("Café Noir", Meter(2, compound=True), start=StartMode.COUNT_IN),)

SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "notepad unicode": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "unmarked utf-16": CLEAN.encode("utf-16-be"),
    "ansi": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "decomposed": unicodedata.normalize("NFD", CLEAN).encode(),
    "smart quotes": CLEAN.replace(' "', " \u201c").replace('"', "\u201d").encode(),
    "one smart quote": CLEAN.replace('Noir"', "Noir\u201d").encode(),
    "hard spaces": CLEAN.replace(" ", "\u00a0").encode(),
    "stray byte": CLEAN.encode() + b"# \xff",
    "capitals": CLEAN.title().replace("Count-In", "COUNT IN").encode(),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_files_as_editors_save_them(tmp_path, content):
    (tmp_path / "setlist.toml").write_bytes(content)
    loaded = load_set_list(tmp_path)
    assert (loaded.content.songs, loaded.mistake) == (SONGS, None)
    assert ("Windows-1252" in (loaded.warning or "")) == (content == SAVED["ansi"])


@pytest.mark.parametrize("name", ["SetList.TOML", "setlist.toml.txt"])
def test_other_file_names(tmp_path, name):
    (tmp_path / name).write_text(CLEAN)
    assert load_set_list(tmp_path).content.songs == SONGS


def test_smart_quotes_inside_a_name_stay(tmp_path):
    name = "Don\u2019t \u201cStop\u201d \u2013 Live"
    (tmp_path / "setlist.toml").write_text(
        f'[[song]]\nname = "{name}"\n[[song]]\nname = \u201c{name}\u201d\n'
    )
    assert [song.name for song in load_set_list(tmp_path).content.songs] == [name, name]


def test_a_smart_dash_and_a_capital_true(tmp_path):
    (tmp_path / "settings.toml").write_text("[[output]]\noffset_ms = \u201312\nnotes = True\n")
    (output,) = load_settings(tmp_path).content.outputs
    assert (output.offset_ms, output.notes) == (-12, True)


def test_no_folder_means_the_defaults(tmp_path):
    assert load_settings(tmp_path / "nowhere") == Loaded(Settings())


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.write_text("[[song]\n"), "line 1"),
        (lambda path: path.write_bytes(b""), "empty"),
        (lambda path: path.write_bytes(bytes(4096)), "line 1"),
        (lambda path: path.write_bytes(b"#" * 200_000), "limit of 128 KB"),
        (lambda path: path.mkdir(), "not a file"),
        (os.mkfifo, "not a file"),
        (lambda path: path.symlink_to("lost"), "cannot read"),
    ],
)
def test_a_bad_file_gives_way_to_the_last_good_copy(tmp_path, spoil, cause):
    path = tmp_path / "setlist.toml"
    path.write_text(CLEAN)
    load_set_list(tmp_path)
    path.unlink()
    spoil(path)
    loaded = load_set_list(tmp_path)
    assert loaded.content.songs == SONGS
    assert cause in loaded.warning
    assert "last good copy" in loaded.warning


def test_with_no_good_copy_the_defaults_play(tmp_path):
    (tmp_path / "settings.toml").write_text("tracker = 3")
    loaded = load_settings(tmp_path)
    assert (loaded.content, "the defaults" in loaded.warning) == (Settings(), True)


def test_a_folder_that_takes_no_copy_still_loads(tmp_path):
    (tmp_path / ".last-good").write_text("in the way")
    (tmp_path / "setlist.toml").write_text(CLEAN)
    assert load_set_list(tmp_path).content.songs == SONGS
