from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from luma.core.device import dummy
from PIL import Image
from support.scenes import LOCKED, PICTURES, SCENES, STOPPED, named, picture

from beatsync_pi._box.panel.display.screens import draw
from beatsync_pi._box.panel.status import Mode

TOP_LINE, NAME, METERS = (0, 0, 128, 10), (0, 10, 128, 57), (0, 57, 128, 64)


def pixels(status, box=None, page=0):
    return draw(status, page).crop(box).tobytes()


@pytest.mark.parametrize("name", SCENES)
def test_each_screen_is_as_the_manual_shows_it(name):
    device = dummy(mode="1")
    device.display(draw(SCENES[name], 0))
    with Image.open(PICTURES / f"{name}.png") as snapshot:
        assert picture(device.image).tobytes() == snapshot.tobytes()


def test_the_lock_states_differ_over_a_large_area():
    modes = (Mode.LOCKED, Mode.UNSURE, Mode.COASTING, Mode.HOLDING)
    screens = [int.from_bytes(pixels(replace(LOCKED, state=mode))) for mode in modes]
    assert min((a ^ b).bit_count() for a in screens for b in screens if a is not b) > 400


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(st.lists(st.integers(0, 0x3100).map(chr), max_size=200).map("".join))
@example("W" * 200)
@example("\U0001f941" * 200)
@example("a b " * 50)
@example("\u200b\x00\n\x7f")
def test_no_name_spills_out_of_its_place(name):
    for box in (TOP_LINE, METERS):
        assert pixels(named(name), box) == pixels(STOPPED, box)
    assert any(pixels(named(name), NAME))
    all_but_the_name = (95, 0, 128, 64)
    playing = replace(LOCKED, song=named(name).song)
    assert pixels(playing, all_but_the_name) == pixels(LOCKED, all_but_the_name)


@pytest.mark.parametrize(
    ("name", "shown"),
    [("Stra\u00dfe", "Strasse"), ("Cafe\u0301", "Cafe"), ("\u3055\u304f\u3089", "sakura")],
)
def test_other_letters_are_spelt_in_latin(name, shown):
    assert pixels(named(name)) == pixels(named(shown))


def test_faults_take_turns():
    both = replace(LOCKED, faults=("No display", "No kick"))
    for page, fault in enumerate(both.faults):
        assert pixels(both, page=page) == pixels(replace(LOCKED, faults=(fault,)))
