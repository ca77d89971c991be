import random
import tracemalloc

import pytest
from support.arranged import FORM, beats_of, notes_of

from beatsync_pi._engine.core import Chart, Drum, Section, Signature
from beatsync_pi._engine.core.chart import MOST_SECTIONS
from beatsync_pi._studio.form.sections import find_sections


def lines(bars):
    return range(0, 48 * bars + 1, 48)


def found(form, night=0):
    sections = find_sections(notes_of(form, night), lines(beats_of(form) // 4))
    return " ".join(f"{name}{bar}" for bar, name in sections)


@pytest.mark.parametrize("night", range(3))
@pytest.mark.parametrize(
    ("form", "sections"),
    [
        (FORM, "A0 B8 A16 B24 C32 B40"),
        ("rest:8 verse:16 bridge:8 rest:4 verse:16", "A0 B8 C24 A32 B36"),
        ("verse:16 funk:16", "A0 B16"),
    ],
)
def test_sections_begin_on_their_bars_and_repeats_share_a_name(form, sections, night):
    assert found(form, night) == sections


@pytest.mark.parametrize("night", range(3))
def test_sections_of_uneven_lengths_are_found_to_within_a_fill(night):
    sections = found("verse:12 chorus:7 verse:12 chorus:7 solo:10 chorus:7", night).split()
    assert "".join(each[0] for each in sections) == "ABABCB"
    assert [int(each[1:]) for each in sections] == pytest.approx([0, 12, 19, 31, 38, 48], abs=1)


def test_a_fill_in_a_steady_groove_makes_no_new_kind_of_section():
    assert {each[0] for each in found("verse:8 " * 6).split()} == {"A"}


def test_bars_may_be_of_any_length():
    notes = [(slot - 24 * (slot >= 8 * 48), voice) for slot, voice in notes_of(FORM)]
    bar_lines = [line - 24 * (line >= 8 * 48) for line in lines(49)]
    assert [each.bar for each in find_sections(notes, bar_lines)] == [0, 8, 16, 24, 32, 40]


@pytest.mark.parametrize("bars", [0, 1, 7, 8, 40])
@pytest.mark.parametrize("notes", [[], [(-5, 0), (3, int(Drum.HAT_PEDAL)), (10**6, 1)]])
def test_a_song_with_nothing_to_go_by_is_one_section(notes, bars):
    assert find_sections(notes, lines(bars)) == (Section(0, "A"),)


def test_a_very_long_song_of_many_parts_stays_within_a_charts_limits_and_modest_memory():
    rng, notes = random.Random(0), []
    for first in range(0, 1000, 4):
        groove = [(3 * step, rng.randrange(2)) for step in rng.sample(range(16), 6)]
        notes += [(48 * (first + bar) + slot, voice) for bar in range(4) for slot, voice in groove]
    tracemalloc.start()
    sections = find_sections(notes, lines(1000))
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert 26 < len({each.name for each in sections}) <= len(sections) <= MOST_SECTIONS
    assert Chart(1000 * (Signature(4, 4),), sections=sections).sections[0] == Section(0, "A")
    assert peak_bytes < 20e6
