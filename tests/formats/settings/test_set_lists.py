import os
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import SET_LIST, ListedSong, load_set_list
from beatsync_pi._formats.settings import set_lists as lists
from beatsync_pi._formats.settings.editing import ChangedMeanwhileError, revision
from beatsync_pi._formats.settings.song_editing import SongEntry, store_songs

ONE = '# ours\n[[song]]\nname = "One"\n'


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "setlist.toml").write_text(ONE)
    return tmp_path


def names(folder):
    return [each.name + "*" * each.in_use for each in lists.list_set_lists(folder)]


def songs(folder):
    loaded = load_set_list(folder)
    assert not loaded.mistake
    return [song.name for song in loaded.content.songs]


def store(folder, name, based_on=None):
    store_songs(folder, [SongEntry(ListedSong(name), None)], based_on or revision(SET_LIST, folder))


def test_one_list_needs_no_folder_of_lists(folder):
    assert names(folder) == ["Set list*"]
    assert os.listdir(folder) == ["setlist.toml"]  # noqa: PTH208


def test_each_list_keeps_its_own_songs(folder):
    lists.create_set_list(folder, "Friday")
    assert (names(folder), songs(folder)) == (["Friday", "Set list*"], ["One"])
    lists.choose_set_list(folder, "friday")
    assert (names(folder), songs(folder)) == (["Friday*", "Set list"], [])
    store(folder, "Two")
    lists.choose_set_list(folder, "Set list")
    assert (folder / "setlist.toml").read_text() == ONE
    lists.choose_set_list(folder, "Friday")
    assert songs(folder) == ["Two"]


def test_copying_renaming_and_deleting(folder):
    lists.create_set_list(folder, "Copy", copy_of="Set list")
    for old, new in (("Set list", "Old"), ("Old", "OLD"), ("OLD", "OLD"), ("Copy", "New")):
        lists.rename_set_list(folder, old, new)
        assert songs(folder) == ["One"]
    assert names(folder) == ["New", "OLD*"]
    lists.choose_set_list(folder, "New")
    lists.delete_set_list(folder, "OLD")
    assert (names(folder), songs(folder)) == (["New*"], ["One"])


def test_an_edit_meant_for_one_list_never_lands_in_its_copy(folder):
    lists.create_set_list(folder, "Copy", copy_of="Set list")
    seen = revision(SET_LIST, folder)
    lists.choose_set_list(folder, "Copy")
    with pytest.raises(ChangedMeanwhileError):
        store(folder, "Two", seen)


def test_a_file_that_replaces_the_link_is_one_more_list(folder):
    lists.create_set_list(folder, "Friday")
    lists.choose_set_list(folder, "Friday")
    (folder / "setlist.toml").unlink()
    (folder / "setlist.toml.txt").write_text('[[song]]\nname = "Sent"\n')
    assert names(folder) == ["Friday", "Set list", "Set list 2*"]
    lists.choose_set_list(folder, "Set list")
    lists.choose_set_list(folder, "Set list 2")
    assert songs(folder) == ["Sent"]


@pytest.mark.parametrize(
    ("change", "arguments", "cause"),
    [
        (lists.create_set_list, ["BAD"], "already a set list"),
        (lists.create_set_list, [" "], "name is empty"),
        (lists.create_set_list, ["x" * 51], "up to 50 characters"),
        (lists.create_set_list, ["New", "Gone"], "no set list called"),
        (lists.rename_set_list, ["Bad", "set list"], "already a set list"),
        (lists.delete_set_list, ["Set list"], "is in use"),
        (lists.delete_set_list, ["../setlist"], "no set list called"),
        (lists.choose_set_list, ["Bad"], "Bad.toml, line 1"),
    ],
)
def test_what_is_refused_changes_nothing(folder, change, arguments, cause):
    (folder / "setlists").mkdir()
    (folder / "setlists" / "Bad.toml").write_text("[[song]\n")
    with pytest.raises(UserError, match=cause):
        change(folder, *arguments)
    assert (names(folder), songs(folder)) == (["Bad", "Set list*"], ["One"])


def test_the_number_of_lists_is_limited(folder, monkeypatch):
    monkeypatch.setattr(lists, "MOST_SET_LISTS", 2)
    lists.create_set_list(folder, "Two")
    with pytest.raises(UserError, match="up to 2 set lists"):
        lists.create_set_list(folder, "Three")


def test_a_disk_with_no_links_keeps_its_one_list(folder, monkeypatch):
    def refuse(*_):
        raise PermissionError(1, "Operation not permitted")

    lists.create_set_list(folder, "Friday")
    monkeypatch.setattr(Path, "symlink_to", refuse)
    with pytest.raises(UserError, match="not permitted"):
        lists.choose_set_list(folder, "Friday")
    assert (names(folder), songs(folder)) == (["Friday", "Set list*"], ["One"])


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(st.lists(st.sampled_from([*'./\\%2F:\0"é🥁\ud800', ".toml"]), max_size=9))
def test_any_name_stays_a_name(tmp_path_factory, letters):
    folder = tmp_path_factory.mktemp("lists")
    name = lists.create_set_list(folder, "".join(letters) + ".")
    lists.choose_set_list(folder, name)
    assert names(folder) == [f"{name}*"]
    assert len(list((folder / "setlists").iterdir())) == 1


def test_the_longest_name_fits_a_file(folder):
    lists.rename_set_list(folder, "Set list", "🥁" * 50)
    store(folder, "Two")
    assert (names(folder), songs(folder)) == (["🥁" * 50 + "*"], ["Two"])
