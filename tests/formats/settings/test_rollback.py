"""What a release of version 1 finds after a rollback, and what this one finds on coming back."""

import shutil
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest
from support.song_files import write_chart

from beatsync_pi._engine.core import Meter
from beatsync_pi._formats.settings import SET_LIST, SETTINGS, load_set_list, load_settings
from beatsync_pi._formats.settings.editing import edit_settings, revision, with_sounds
from beatsync_pi._formats.settings.rollback import prepare_rollback
from beatsync_pi._formats.settings.set_lists import choose_set_list, create_set_list
from beatsync_pi._formats.settings.song_editing import SongEntry, read_song, store_songs
from beatsync_pi._formats.settings.version_1 import MARK, as_version_1, restored

HERE = Path(__file__).parent


def keys_of(table, section=""):
    for key, value in table.items():
        inner = value if isinstance(value, list) else [value]
        if all(isinstance(each, dict) for each in inner):
            yield from (found for each in inner for found in keys_of(each, key.lower()))
        else:
            yield section, key.lower()


OLD_KEYS = {
    *(key for path in HERE.glob("version_1/*") for key in keys_of(tomllib.loads(path.read_text()))),
    ("takes", "audio"),
    ("page", "pin"),
}


def read_as_old(path):
    """As strict as that release: its fixtures have every key that it knows."""
    table = tomllib.loads(path.read_text())
    assert set(keys_of(table)) <= OLD_KEYS
    assert str(table.get("version", 1)) == "1"
    assert table.get("tracker") != "davies"
    assert not {song.get("meter") for song in table.get("song", ())} & {"5/8", "7/8"}
    return table


def both(folder):
    loaded = load_settings(folder), load_set_list(folder)
    assert not any(each.warning for each in loaded)
    return [each.content for each in loaded]


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(HERE / "version_2", tmp_path, dirs_exist_ok=True)
    write_chart(tmp_path, "Café Noir.mid", (3, 4), 90)
    return tmp_path


def test_the_last_good_copies_serve_both_releases(folder):
    whole = both(folder)
    assert read_as_old(folder / ".last-good/setlist.toml")["song"] == [
        {"name": "Café Noir", "program": 3},
        {"name": "Seven", "meter": "7/4", "bpm": 140},
        {"name": "Encore", "meter": "5/4"},
    ]
    settings = read_as_old(folder / ".last-good/settings.toml")
    assert settings["controller"] == {"port": "FCB1010", "count": "cc 80"}
    assert (settings["page"]["pin"], settings["output"][0]["offset_ms"]) == ("0042", -12.5)
    for name in ("settings.toml", "setlist.toml"):
        assert (folder / name).read_bytes() == (HERE / "version_2" / name).read_bytes()
        (folder / name).write_text("[")
    assert [load_settings(folder).content, load_set_list(folder).content] == whole


def test_the_copy_is_of_the_list_in_use_as_the_page_last_left_it(folder):
    create_set_list(folder, "Friday")
    choose_set_list(folder, "Friday")
    song = read_song({"name": "New", "count": 2, "section_cues": {"A": "pc 1"}})
    store_songs(folder, [SongEntry(song, None)], revision(SET_LIST, folder))
    assert read_as_old(folder / ".last-good/setlist.toml")["song"] == [{"name": "New"}]


def test_prepared_files_are_version_1_and_mean_the_same(folder):
    whole = both(folder)
    assert [prepare_rollback(form, folder) for form in (SETTINGS, SET_LIST) * 2] == [1, 1, 0, 0]
    read_as_old(folder / "settings.toml")
    first, *_ = read_as_old(folder / "setlist.toml")["song"]
    assert first == {"name": "Café Noir", "program": 3, "meter": "3/4", "bpm": 90}
    assert both(folder) == whole


def test_edits_under_the_old_release_come_forward_beside_the_new_keys(folder):
    first, second, third = load_set_list(folder).content.songs
    prepare_rollback(SET_LIST, folder)
    path = folder / "setlist.toml"
    text = path.read_text().replace("bpm = 90  ", "bpm = 96  ").replace('"7/4"', '"3/4"')
    path.write_text(text + "program = 9\n")
    edited = (replace(first, bpm=96), replace(second, meter=Meter(3)), replace(third, program=9))
    assert load_set_list(folder).content.songs == edited
    store_songs(folder, [SongEntry(edited[0], 0)], revision(SET_LIST, folder))
    assert MARK not in path.read_text()


def test_taught_sounds_can_be_changed_after_coming_forward(folder):
    sounds = load_settings(folder).content.taught_sounds
    for taught in (replace(sounds, kick=sounds.snare), None, sounds):
        prepare_rollback(SETTINGS, folder)
        edit_settings(folder, lambda text, taught=taught: with_sounds(text, taught))
        assert load_settings(folder).content.taught_sounds == taught


def test_a_hidden_key_that_an_old_edit_stranded_is_named_and_the_rest_plays(folder):
    prepare_rollback(SETTINGS, folder)
    text = (folder / "settings.toml").read_text()
    for line in ("[controller]\n", 'port = "FCB1010"\n', 'count = "cc 80"\n'):
        text = text.replace(line, "")
    (folder / ".last-good").mkdir()
    for name in ("settings.toml", ".last-good/settings.toml"):
        (folder / name).write_text(text)
    loaded = load_settings(folder)
    assert ("hold_tempo" in loaded.warning, loaded.content.page.pin) == (True, "0042")


@pytest.mark.parametrize(
    ("form", "text"),
    [
        (SET_LIST, 'Version = "2"\n[[Song]] # one\n  Name = "A"\n  Follow-Form = true # yes\n'),
        (SET_LIST, '[[song]]\nname = "A"\ncue = [\n  "pc 1", # lights\n\n  "pc 2",\n]\nbpm = 90'),
        (SET_LIST, '[[song]]\nname = """\n[A]\ncount = 2"""\ncount = 2\nmeter = " 7 / 8 " # odd\n'),
        (SET_LIST, '[[song]]\nname = "A"\n[ song . "Section Cues" ] # x\n"a.b" = "pc 1"\n'),
        (SET_LIST, '[[song]]\nname = "A #version-2: B"\nmeter = """\n5/8"""\n'),
        (SET_LIST, '# ours\nsong = [{ name = "A", count = 2 }, { name = "B", meter = "5/8" }]\n'),
        (SETTINGS, 'controller.port = "F"\ncontroller.next_section = "cc 1"\n'),
        (SETTINGS, 'controller = { port = "F", hold_tempo = "cc 1" }\nTracker = "Davies"\n'),
        (SETTINGS, f"sounds = {{ kick_db = {[0] * 8}, snare_db = {[-1] * 8} }}\n"),
        (SETTINGS, f"[Sounds]\nkick_db = {[0] * 8}\nsnare_db = {[-1] * 8}\n[audio]\nkick = 2\n"),
    ],
)
def test_any_way_of_writing_it_goes_there_and_back(tmp_path, form, text):
    (path := tmp_path / "old.toml").write_text(marked := as_version_1(text))
    read_as_old(path)
    assert form.parse(restored(marked), path) == form.parse(text, path)
    assert all(line.partition(" # ")[2] in marked for line in text.splitlines())


def test_files_of_version_1_are_never_touched():
    for path in HERE.glob("version_1/*"):
        assert as_version_1(path.read_text()) == path.read_text()


def test_a_copy_that_its_marks_would_make_too_large_still_has_the_songs(tmp_path):
    cues = "".join(f'{number} = "pc 1"\n' for number in range(15))
    text = f'[[song]]\nname = "A"\n[song.section_cues]\n{cues}' * 500
    (tmp_path / "setlist.toml").write_text(text)
    assert not load_set_list(tmp_path).mistake
    assert (tmp_path / ".last-good/setlist.toml").stat().st_size < 128 * 1024
    assert len(read_as_old(tmp_path / ".last-good/setlist.toml")["song"]) == 500
