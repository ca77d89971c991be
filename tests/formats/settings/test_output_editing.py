from pathlib import Path

import pytest

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import SETTINGS
from beatsync_pi._formats.settings.output_editing import OutputEntry, with_outputs

PATH = Path("settings.toml")
TOP = "# Our box\nversion = 1\n"
LAPTOP = '\n# the laptop\n[[Output]]\nport = "gadget"  # short cable\n'
SYNTH = '\n# the synth\n[[Output]]\nport = "UM-ONE"\n# not 1\nchannel = 5\n'
DISPLAY = '\n# the blue one\n[display]\ndriver = "sh1106"\n'
NEW = OutputEntry({"port": "new"}, None)


def kept(*indices):
    return [OutputEntry({}, index) for index in indices]


def ports(text):
    return [output.port for output in SETTINGS.parse(text, PATH).outputs]


@pytest.mark.parametrize(("index", "left"), [(0, LAPTOP), (1, SYNTH)])
def test_an_output_leaves_with_its_own_comments_and_no_others(index, left):
    assert with_outputs(TOP + LAPTOP + SYNTH + DISPLAY, PATH, kept(index)) == TOP + left + DISPLAY


@pytest.mark.parametrize(
    "text",
    [
        TOP + LAPTOP + SYNTH + DISPLAY,
        TOP + LAPTOP + DISPLAY + SYNTH,
        (TOP + LAPTOP + SYNTH).rstrip(),
    ],
    ids=["together", "apart", "no last newline"],
)
def test_a_new_output_comes_last_and_every_line_stays(text):
    edited = with_outputs(text, PATH, [*kept(0, 1), NEW])
    assert ports(edited) == ["gadget", "UM-ONE", "new"]
    assert set(text.splitlines()) <= set(edited.splitlines())


def test_new_keys_and_outputs_stay_clear_of_the_next_sections_comment():
    edited = with_outputs(TOP + LAPTOP + DISPLAY, PATH, [OutputEntry({"offset_ms": 3}, 0), NEW])
    assert edited == TOP + LAPTOP + 'offset_ms = 3\n\n[[Output]]\nport = "new"\n' + DISPLAY


def test_outputs_in_an_inline_array_can_still_be_changed():
    entries = [*kept(0), OutputEntry({"port": "c"}, 1)]
    edited = with_outputs('output = [{port = "a"}, {port = "b"}]\n', PATH, entries)
    assert edited == 'output = [{port = "a"}, {port = "c"}]\n'


def test_the_default_output_can_be_joined_or_replaced():
    assert with_outputs(TOP, PATH, [OutputEntry({"port": "gadget"}, 0)]) == TOP
    assert ports(with_outputs(TOP, PATH, [*kept(0), NEW])) == ["gadget", "new"]
    assert ports(with_outputs(TOP, PATH, [NEW])) == ["new"]


@pytest.mark.parametrize(
    ("text", "entries", "cause"),
    [
        (TOP, [], "needs one output"),
        (TOP, kept(1), "does not have"),
        (TOP, kept(0, 0), "does not have"),
        ('output = [{port = "a"}, {port = "b"}]\n', kept(0), "its own"),
    ],
)
def test_refusals(text, entries, cause):
    with pytest.raises(UserError, match=cause):
        with_outputs(text, PATH, entries)
