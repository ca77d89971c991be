from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from luma.core.device import dummy
from PIL import Image
from support.scenes import LOCKED, PICTURES, SCENES, STOPPED, in_section, named, picture

from beatsync_pi._box.panel.display.lettering import latin
from beatsync_pi._box.panel.display.page_turner import PAGE_S, PageTurner
from beatsync_pi._box.panel.display.paging import paginate
from beatsync_pi._box.panel.display.screens import draw
from beatsync_pi._box.panel.status import Mode

TOP_LINE, NAME, METERS = (0, 0, 128, 17), (0, 17, 128, 57), (0, 57, 128, 64)
MAIN, SIGN, BOXES = (0, 17, 128, 50), (96, 17, 128, 50), (0, 50, 128, 57)


def pixels(status, box=None, page=0):
    return draw(status, page).crop(box).tobytes()


@pytest.mark.parametrize("name", SCENES)
def test_each_screen_is_as_the_manual_shows_it(name):
    device = dummy(mode="1")
    device.display(draw(SCENES[name], 0))
    with Image.open(PICTURES / f"{name}.png") as snapshot:
        assert picture(device.image).tobytes() == snapshot.tobytes()


def test_the_lock_states_differ_over_a_large_area():
    modes = (Mode.LOCKED, Mode.UNSURE, Mode.COASTING, Mode.HOLDING, Mode.WAITING)
    screens = [int.from_bytes(pixels(replace(LOCKED, state=mode), SIGN)) for mode in modes]
    assert min((a ^ b).bit_count() for a in screens for b in screens if a is not b) > 300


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
    all_but_the_name = (108, 0, 128, 64)
    playing = replace(LOCKED, song=named(name).song)
    assert pixels(playing, all_but_the_name) == pixels(LOCKED, all_but_the_name)
    for page in range(3):
        sections = in_section(name, 4, name, heard=name)
        assert pixels(sections, MAIN, page) == pixels(in_section("A", 4, "B"), MAIN)
    pages = paginate(latin(name), 128)
    assert all(face.width(line) <= 128 for face, (line,) in pages)
    assert "".join(line for _, (line,) in pages).replace(" ", "") == latin(name).replace(" ", "")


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


def test_a_one_is_no_bare_stroke():
    left, _, right, _ = draw(replace(LOCKED, bpm=1), 0).crop((0, 17, 90, 50)).getbbox()
    assert right - left >= 18


@pytest.mark.parametrize("name", ["HI", "THE " * 40])
def test_a_name_of_any_length_is_fourteen_pixels_high(name):
    for mode in (Mode.ARMED, Mode.LOCKED):
        _, top, _, bottom = draw(replace(named(name), state=mode), 0).crop((0, 0, 40, 17)).getbbox()
        assert bottom - top == 14


@pytest.mark.parametrize("beats", range(1, 33))
def test_every_beat_of_a_bar_has_a_place_of_its_own(beats):
    song = replace(LOCKED.song, beats_per_bar=beats)
    rows = {pixels(replace(LOCKED, song=song, beat=beat), BOXES) for beat in range(beats + 1)}
    assert len(rows) == beats + 1


def test_a_fault_and_the_band_elsewhere_take_turns_with_the_section():
    verse, elsewhere = in_section("Verse", 4, "Chorus"), in_section("Verse", 4, "Chorus", heard="B")
    shown = [pixels(replace(elsewhere, faults=("No kick",)), TOP_LINE, page) for page in range(3)]
    alone = (replace(LOCKED, faults=("No kick",)), elsewhere, verse)
    assert shown == [pixels(status, TOP_LINE) for status in alone]
    assert len(set(shown)) == 3


@pytest.mark.parametrize("bars_left", [None, 100])
def test_with_no_end_in_sight_the_tempo_is_shown(bars_left):
    assert pixels(in_section("Outro", bars_left, ""), MAIN) == pixels(LOCKED, MAIN)


def test_new_words_begin_at_their_first_page():
    turner = PageTurner()
    assert turner.page(STOPPED, 100) == 0
    assert turner.page(replace(STOPPED, inputs=()), 100 + 2 * PAGE_S) == 2
    assert turner.page(named("Another"), 100 + 3 * PAGE_S) == 0
