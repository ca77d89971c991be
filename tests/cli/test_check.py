import re
from pathlib import Path

import pytest
from support.song_files import write_chart, write_learnt

from beatsync_pi._engine.core import Meter, Signature
from beatsync_pi._formats.settings.pasted import read_pasted
from beatsync_pi._formats.settings.set_lists import choose_set_list

ROOT = Path(__file__).parents[2]


def test_a_good_folder_is_described(beatsync):
    done = beatsync("check", ROOT / "tests/formats/settings/version_1")
    assert done.status == 0
    assert "output 2: cc to UM-ONE" in done.out
    assert "1. Café Noir (6/8, 72.5 BPM, listen, responsiveness 0.25, program 128)" in done.out


def test_the_boxs_own_folder_is_checked_and_left_alone(beatsync, tmp_path, monkeypatch):
    monkeypatch.setenv("BEATSYNC_CONFIG", str(tmp_path))
    Path("setlist.toml").write_text('[[song]]\nname = "A"\nbmp = 90\n')
    done = beatsync("check")
    assert done.failed_with("1 file cannot be used")
    assert "settings.toml: not there" in done.out
    assert 'setlist.toml, line 3: unknown key "bmp"; did you mean bpm?' in done.out
    assert [path.name for path in tmp_path.iterdir()] == ["setlist.toml"]


def test_a_set_list_is_known_under_any_name_and_a_guess_is_owned_up_to(beatsync):
    Path("friday.toml").write_bytes('[[song]]\nname = "Café\\u001b[2J"\n'.encode("cp1252"))
    done = beatsync("check", "friday.toml")
    assert (done.status, "Café [2J" in done.out, "Windows-1252" in done.out) == (0, True, True)


def test_a_missing_file(beatsync):
    done = beatsync("check", "lost.toml")
    assert (done.status, "lost.toml: cannot read it" in done.out) == (1, True)


def test_the_manuals_examples_are_good(beatsync):
    page = (ROOT / "docs/reference/settings.md").read_text()
    examples = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    assert examples
    for example in examples:
        Path("example.toml").write_text(example)
        assert beatsync("check", "example.toml").status == 0


@pytest.fixture
def folder(tmp_path):
    write_learnt(tmp_path, "a.learnt", write_chart(tmp_path, "a.mid"))
    write_chart(tmp_path, "waltz.mid", (3, 4), 90)
    write_chart(tmp_path, "longer.mid", bars_each=9)
    (tmp_path / "songs" / "torn.mid").write_bytes((tmp_path / "songs/a.mid").read_bytes()[:30])
    (tmp_path / "setlists").mkdir()
    return tmp_path


@pytest.mark.parametrize(
    ("keys", "problem"),
    [
        ('chart = "gone.mid"\nafter = "next"', "gone.mid"),
        ('chart = "torn.mid"', "torn.mid"),
        ('learnt = "a.mid"', "a.mid is not a learnt song"),
        ('chart = "longer.mid"\nlearnt = "a.learnt"', "other bars than the chart's"),
        ('meter = 3\nlearnt = "a.learnt"', "was learnt in 4/4, not 3/4"),
        ('chart = "a.mid"\nsection_cues.Solo = "pc 1"', '"Solo" to cue; it has Verse, Chorus'),
        ('section_cues.Solo = "pc 1"', "section_cues needs sections"),
        ('after = "segue"', "needs a chart with an end"),
        ('chart = "a.mid"\nfollow_form = true', "follow_form needs a learnt song"),
        ('daw_meters = "3/4"', "daw_meters needs daw_bar"),
        ('chart = "a.mid"\ndaw_bar = 1020', "past the last position"),
    ],
)
def test_what_cannot_work_is_named_in_a_list_that_is_not_in_use(beatsync, folder, keys, problem):
    path = folder / "setlists" / "Friday.toml"
    path.write_text(f'[[song]]\nname = "A"\n{keys}\n[[song]]\nname = "B"\n')
    for done in (beatsync("check", folder), beatsync("check", path)):
        assert done.failed_with("1 song will not play as written")
        assert [problem in line for line in done.out.splitlines() if "FIX" in line] == [True]


def test_a_song_is_described_with_what_its_files_give(beatsync, folder):
    (folder / "setlist.toml").write_text(
        '[[song]]\nname = "A"\nchart = "waltz.mid"\ndaw_bar = 1\nafter = "next"\n'
        'section_cues = { CHORUS = "pc 1" }\n'
        '[[song]]\nname = "B"\nlearnt = "a.learnt"\nfollow_form = true\ndaw_bar = 33\n'
        '[[song]]\nname = "C"\ndaw_bar = 65\ndaw_meters = "3/4, 4/4 from bar 33"\n'
    )
    done = beatsync("check", folder)
    assert done.status == 0
    assert "1. A (3/4, 90 BPM," in done.out
    assert "learnt from 2 takes" in done.out
    assert done.out.count('takes bar 1 of the project for 4/4, but "A" has 3/4 there') == 1


def test_preparing_a_rollback_changes_a_file_once(beatsync, folder):
    (folder / "setlist.toml").write_text('[[song]]\nname = "A"\nchart = "waltz.mid"\n')
    before = beatsync("check", folder).out
    changed, *rest = beatsync("check", folder, "--prepare-rollback").out.splitlines()
    assert "hidden from older releases" in changed
    assert "hidden from older releases" in (ROOT / "deploy/rollback.yml").read_text()
    assert rest == before.splitlines()
    assert beatsync("check", folder, "--prepare-rollback").out == before


def test_the_manuals_show_is_good(beatsync, tmp_path):
    page = (ROOT / "docs/using/show.md").read_text()
    pasted, written = re.findall(r"```(?:text|toml)\n(.*?)```", page, re.DOTALL)
    (tmp_path / "setlists").mkdir()
    (tmp_path / "setlists/Friday.toml").write_text(written)
    choose_set_list(tmp_path, "Friday")
    songs = read_pasted(pasted).songs
    for song in songs:
        chart = write_chart(tmp_path, f"{song.name}.mid", Signature.of(song.meter or Meter()))
        write_learnt(tmp_path, f"{song.name}.learnt", chart)
    done = beatsync("check", tmp_path)
    assert done.status == 0
    listed = [line for line in done.out.splitlines() if line.startswith(" ")]  # and no remarks
    assert [line.split(" (")[0] for line in listed] == [
        f"  {number}. {song.name}" for number, song in enumerate(songs, 1)
    ]
    assert len(songs) == 10
