from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from beatsync_pi._formats.settings import SET_LIST, SETTINGS
from beatsync_pi._formats.settings.formats import BadFileError
from beatsync_pi._formats.settings.toml_text import mend

SONGS = '# Friday\n[[song]]\nname = """A\nB"""\n\n[[song]]\nname = "C"\n'  # seven lines
VERSION_1 = Path(__file__).parent / "version_1"


def mistakes(form, text):
    with pytest.raises(BadFileError) as caught:
        form.parse(mend(text), Path("file"))
    return [(each.line, each.cause) for each in caught.value.mistakes]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("bpm = 300", "bpm must be from 40 to 240, not 300"),
        ("bpm = nan", "not nan"),
        ("bpm = true", "must be a number, not true"),
        ('bpm = "120"', "without quotes"),
        ("bpm = 120,5", "with a point"),
        ("bpm =", "missing"),
        ("bpm 120", "key = value"),
        ("tempo = 120", 'unknown key "tempo"; the keys here are name, meter, bpm'),
        ("metre = 3", "did you mean meter?"),
        ("meter = 3/4", "text in quotes"),
        ('meter = "11/8"', '"12/8", not "11/8"'),
        ('start = "now"', 'must be "count-in" or "listen"'),
        ('start = "listen', "closing quote"),
        ("program = 1.5", "whole number"),
        ("program = 0", "from 1 to 128"),
        ('name = "D"', "given twice"),
        ('Name = "D"', "already given as name"),
        ("[[song]]", "name is missing"),
        ("[[songs]]", "did you mean song?"),
    ],
)
def test_a_set_list_mistake_has_its_line_and_cause(line, cause):
    [(number, told)] = mistakes(SET_LIST, f'{SONGS}{line}\n\n[[song]]\nname = "E"\n')
    assert (number, cause in told) == (8, True), told


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("```toml\nversion = 1\n```", 1, "backquotes"),
        ("version = 3\nnew_thing = 1", 1, "reads up to version 2, not 3"),
        ("\noffset_ms = 3", 2, "belongs below a line that says [[output]]"),
        ("\n[output]\nport = 'x'", 2, "double brackets"),
        ("[[audio]]", 1, "headed [audio]"),
        ("[[output]]\n" * 9, 1, "the limit is 8"),
        ("[[output]]\n[audio]\n[[output]]\noffset_ms = -500", 4, "from -120 to 120"),
        ("[[output]]\nfine_cc = 20", 2, "are the same"),
        ("[switches]\n\ncount = 5", 3, "count and reset have the same pin"),
        ("[switches]\ncount = 24\n[display]\nbus = 'spi'", 3, "share pin 24"),
        ("[controller]\nport = 'x'\ncount = 'cc 128'", 3, '"cc 80"'),
        ("[midi_drums]\nport = ' '", 2, "port is empty"),
        ("audio.kick = 1\naudio.snare = 0", 2, "from 1 to 32"),
        ("{\\rtf1\\ansi", 1, "Make Plain Text"),
        pytest.param("a = " + "[" * 5000, 1, "too deeply", id="deep"),
        pytest.param("a = " + "9" * 5000, 1, "too long", id="long"),
    ],
)
def test_a_settings_mistake_has_its_line_and_cause(text, line, cause):
    [(number, told)] = mistakes(SETTINGS, text)
    assert (number, cause in told) == (line, True), told


def test_several_mistakes_are_told_at_once():
    text = '[[song]]\nname = 1999\nbpm = 1\n[[song]]\nname = "B"\nmeter = 9\n'
    assert [line for line, _ in mistakes(SET_LIST, text)] == [2, 3, 6]


@settings(max_examples=100, deadline=None, derandomize=True, database=None)
@given(st.sampled_from([SETTINGS, SET_LIST]), st.integers(0, 900), st.integers(0, 9), st.text())
def test_any_damage_is_a_mistake_and_never_a_crash(form, at, lost, typed):
    text = (VERSION_1 / form.file_name).read_text()
    text = mend(text[:at] + typed + text[at + lost :])
    try:
        lines = [] if form.parse(text, Path("file")) else [0]
    except BadFileError as bad:
        lines = [each.line for each in bad.mistakes]
    assert all(1 <= line <= text.count("\n") + 1 for line in lines)


def test_no_control_character_reaches_a_command_line():
    settings = SETTINGS.parse('[audio]\ndevice = "hw:USB\\u0000"', Path("file"))
    assert settings.audio.device == "hw:USB"
