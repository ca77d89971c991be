import re
from pathlib import Path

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
