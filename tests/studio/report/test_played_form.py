"""Takes in which the drummer moved to another section."""

import pytest
from support.charted import chart_of
from support.stage import Stage, write_markers, write_set_list

from beatsync_pi._engine.core import Section, Song, State, Tick, WrittenTempo
from beatsync_pi._formats.settings import OutputSettings
from beatsync_pi._studio.report import words
from beatsync_pi._studio.report.kept import kept_log
from beatsync_pi._studio.report.page import html_page
from beatsync_pi._studio.report.played_form import played_form
from beatsync_pi._studio.report.review import Review

CHART = chart_of("4/4 7/8 4*4/4", {0: 120, 2: 90}, {0: "A", 2: "B", 4: "C"}, after_holds=[2])


def clock_along(*spans):
    """The tick on each beat of those spans of ticks, at 120 BPM."""
    ticks = enumerate(tick for span in spans for tick in range(*span))
    return [Tick(at / 48, it, 120, it / 24, 120, State.LOCKED) for at, it in ticks if it % 24 == 0]


def test_a_repeat_is_there_twice_with_its_tempo_and_its_hold():
    form, clock = played_form(Song(chart=CHART), clock_along((0, 180), (0, 564)))
    assert form.written_bars == [0, 1, 0, 1, 2, 3, 4, 5]
    assert form.chart.sections == tuple(map(Section, (0, 2, 4, 6), "AABC"))
    assert form.chart.tempos == tuple(map(WrittenTempo, (0, 180, 360), (120, 120, 90)))
    assert form.chart.after_holds == (180, 360)
    assert [tick.number for tick in clock] == [round(48 * tick.seconds) for tick in clock]
    assert [tick.aim_beat for tick in clock] == [tick.number / 24 for tick in clock]


def test_a_cut_is_left_out():
    form, _ = played_form(Song(chart=CHART), clock_along((0, 96), (372, 564)))
    assert form.written_bars == [0, 4, 5]
    assert form.chart.tempos == (WrittenTempo(0, 120), WrittenTempo(96, 90))
    assert form.chart.after_holds == ()


def test_a_hole_in_a_take_is_no_cut():
    clock = [tick for tick in clock_along((0, 564)) if not 276 <= tick.number < 372]
    form, _ = played_form(Song(chart=CHART), clock)
    assert (form.chart, form.jumps) == (CHART, [])


@pytest.mark.parametrize("profile", ["clock", "link"])
@pytest.mark.parametrize(
    ("action", "beats", "sections", "moves"),
    [
        ("repeat-section", 46, "VVCO", "back to the chart's bar 1 at bar 4"),
        ("next-section", 26, "VCO", "on to the chart's bar 5 at bar 3"),
    ],
)
def test_a_kept_take_is_counted_as_it_was_played(tmp_path, profile, action, beats, sections, moves):
    write_markers(tmp_path / "songs" / "a.mid", 120, [4, 4, 4, 2, 4, 4, 4, 4, 4], V=0, C=14, O=26)
    write_set_list(tmp_path / "setlist.toml", 'name = "A", chart = "a.mid"')
    with Stage(tmp_path, OutputSettings(profile=profile)) as stage:
        beats_s = stage.count_in_and_play(120, beats)
        stage.run_until(beats_s[9 if action == "repeat-section" else 5]).order(action)
        take = stage.run_until(beats_s[-1] + 3).takes[0]
    review = Review(kept_log(take))
    assert [note.slot for note in review.hindsight.quantised] == list(range(0, 12 * beats, 12))
    assert "".join(section.name for section in review.song_map.sections) == sections
    assert words.summary_rows(review)["Moves"] == moves
    assert words.lost_bars(review) == ""
    assert "asked for the" in html_page(review)
