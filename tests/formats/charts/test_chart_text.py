import random

import pytest

from beatsync_pi._engine.core import Chart, Meter, Section, Signature, WrittenTempo
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.charts.chart_file import chart_bytes, parse_chart
from beatsync_pi._formats.charts.chart_text import chart_as_text, chart_from_text

FOUR = Signature(4, 4)
WHOLE_SONG = """\
4/4, 120 bpm
Intro, 4 bars
Verse 1, 7 bars
1 bar of 2/4
Chorus, 8 bars, 132 bpm, hold
Bridge, 4 bars of 6/8, 60 bpm
"Solo, guitar", 8 bars, 120 bpm, accel to 140
End, 2 bars, rit to 98, hold on 1
"""


def typed(text, meter="4", bpm=120):
    return chart_from_text(text, Meter.parse(meter), bpm)


def test_a_whole_song():
    chart = typed(WHOLE_SONG, "3", None)
    assert chart.bars == (
        *11 * [FOUR],
        Signature(2, 4),
        *8 * [FOUR],
        *4 * [Signature(6, 8)],
        *10 * [FOUR],
    )
    assert [bar for bar, _ in chart.sections] == [0, 4, 12, 20, 24, 32]
    lines = chart.bar_lines
    assert chart.after_holds == (lines[20], lines[33] + 24)
    assert chart.tempos[:4] == ((0, 120), (lines[12], 132), (lines[20], 90), (lines[24], 120))
    assert chart.tempos[-8:-6] == ((lines[32] - 24, 140), (lines[32] + 24, 134))
    assert (chart.tempos[-1], chart.ends) == ((lines[34] - 24, 98), True)
    assert chart_as_text(chart) == WHOLE_SONG


@pytest.mark.parametrize(
    "line",
    [
        "Verse 2, 16 bars",
        "Verse 2 16 bars",
        "Verse 2: 16",
        "Verse 2;16;;",
        "Verse 2\t16\t4/4\t120",
        "Verse 2,16,120",
        "Verse 2;16;120,0",
        "Verse 2 (16 bars)",
        "Verse 2 - 16 Measures.",
        "Verse 2 \u2013 16bars",
        "- Verse 2, 16 bars",
        "3. Verse 2, 16 bars",
        "16 bars of Verse 2",
        '"Verse 2","16 bars"',
        "“Verse 2”, 16 bars",
        "Verse 2, 4/4, 120 BPM, 16 bars",
        "Verse 2 16 bars in 4/4 at 120",
        "\ufeffSection,Bars\r\n\r\n# slow\r\n  Verse\u00a02 ,\u00a016\u00a0bars\r\nEnd\r\n",
    ],
)
def test_ways_to_type_a_section(line):
    assert typed(line) == Chart(16 * (FOUR,), (WrittenTempo(0, 120),), (Section(0, "Verse 2"),))


@pytest.mark.parametrize(
    "name", ["Big hold", "12 bar blues", "Solo: keys", "1", "A (quiet)", "サビ"]
)
def test_a_name_is_not_taken_for_anything_else(name):
    chart = typed(f"{name}, 24 bars")
    assert (chart.sections, len(chart.bars), chart.after_holds) == (((0, name),), 24, ())


def test_a_meter_lasts_for_its_line_and_a_tempo_until_the_next():
    chart = typed("a, 1 bar, 3/4, 92,5 bpm\nb, 1 bar\n7/8\nc, 1 bar")
    assert (list(map(str, chart.bars)), chart.tempos) == (["3/4", "4/4", "7/8"], ((0, 92.5),))


def test_the_tempo_returns_after_a_ritardando():
    chart = typed("a, 1 bar, rit.\nhold\nb, 1 bar")
    assert chart.tempos == ((0, 120), (24, 112), (48, 104), (72, 96), (96, 120))
    assert chart.after_holds == (96,)


def test_a_repeat_is_another_section():
    assert typed("chorus, 8 bars x2").sections == ((0, "chorus"), (8, "chorus"))


def test_the_set_lists_tempo_counts_its_own_beats():
    assert typed("a, 1 bar", "6/8", 60).tempos == ((0, 90),)
    assert typed("a, 1 bar", "7/8", 140).tempos == ((0, 140),)
    assert typed("a, 1 bar", bpm=None).tempos == ()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("Verse 2", 'as in "Verse 2, 8 bars"'),
        ("verse, 16 bars, hodl", '"hodl" is not'),
        ("verse 16 bars hodl", '"hodl" is not'),
        ("verse, 16 bars, chorus, 8 bars", '"chorus" is not'),
        ("verse 16 bars chorus 8 bars", '"chorus 8 bars" is not'),
        ("verse, 7.5 bars", '"7.5 bars" is not'),
        ("verse 7.5 bars", "say how long"),
        ("verse, 0 bars", "no bars"),
        ("verse, 1000 bars", "1000 bars"),
        ("verse, 1 bar x200", "200 sections"),
        ("verse, 1 bar, 4/3", "4/3"),
        ("verse, 1 bar, 4/0", "4/0"),
        ("verse, 1 bar, 900 bpm", "20 to 400"),
        ("verse, 1 bar, rit to 140", "below"),
        ("verse, 1 bar, hold on 5", "no beat 5"),
        ("Total: 4 bars", "leave out the total"),
        ("rit to 90", "how many bars"),
        ('"hold", 2 bars', "cannot be called"),
        (500 * "a", "400 characters"),
    ],
)
def test_a_mistake_names_its_line(line, cause):
    with pytest.raises(UserError, match=r"^line 3: ") as error:
        typed(f"intro, 4 bars\n\n{line}")
    assert cause in str(error.value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no bars"),
        ("a, 1 bar\nb, 1 bar, 90 bpm", "line 2: the song needs a tempo"),
        ("a, 1 bar\nend\nb, 1 bar", "line 3: it comes after"),
        (200_000 * "\n", "100,000 characters"),
    ],
    ids=["empty", "no first tempo", "after the end", "huge"],
)
def test_mistakes_of_the_whole(text, cause):
    with pytest.raises(UserError, match=cause):
        typed(text, bpm=None)


@pytest.mark.parametrize("seed", range(40))
def test_a_typed_chart_comes_back_from_its_file_and_from_its_words(seed):
    choose = random.Random(seed).choice
    names = ["", "", "Verse,", "End,", '"8 bars",', '"#1 ""hit""",', "Refrão,", '"rit",']
    meters = ["", "", "1/4", "7/8", "6/8", "5/16"]
    lines = [
        f"{choose(names)} {choose([1, 2, 5])} bars {choose(meters)}, "
        f"{choose(['', '', '97.3 bpm', '120 bpm, rit', '90 bpm, accel to 133'])}, "
        f"{choose(['', '', 'hold', 'hold on 1, hold'])}"
        for _ in range(8)
    ]
    chart = typed("\n".join([*lines, choose(["", "..."])]))
    assert parse_chart(chart_bytes(chart), "song.mid") == chart
    assert typed(chart_as_text(chart), "5", None) == chart
