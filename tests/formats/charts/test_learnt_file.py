"""learnt_1/ holds a learnt song. Every later release must open it."""

import base64
import json
import zlib
from dataclasses import replace
from pathlib import Path

import pytest

from beatsync_pi._engine.core import Chart, Meter, Signature, Song, WrittenTempo
from beatsync_pi._formats.charts.chart_file import chart_bytes
from beatsync_pi._formats.charts.knowing import know
from beatsync_pi._formats.charts.learnt_file import learnt_bytes, read_learnt

FIXTURE = Path(__file__).with_name("learnt_1") / "Song.learnt"


def changed(**fields):
    return json.dumps(json.loads(FIXTURE.read_bytes()) | fields).encode()


def test_version_1_opens_whole(tmp_path):
    learnt = read_learnt(FIXTURE)
    assert (learnt.meter, learnt.takes, len(learnt.chart.bars)) == (Meter(), ("take", "take"), 36)
    assert learnt.chart.sections[3] == (24, "breakdown")
    assert (learnt.bpms[0], learnt.bpms[-1], learnt.trusts[0]) == (120, 126, 0.99)
    assert learnt.habits[-1] / learnt.habits[0] == pytest.approx(1.05, abs=0.002)
    assert (learnt.chances[:3], learnt.chances[36:39]) == (b"\xff\0\0", b"\0\xcc\x33")
    (again := tmp_path / "again").write_bytes(learnt_bytes(learnt))
    assert read_learnt(again) == learnt


def test_it_gives_a_song_its_tempo_and_sections():
    song, *problems = know(Song(), None, FIXTURE, keep_meter=False)
    assert (song.expected_bpm, len(song.form.sections), problems) == (120, 5, [None, None])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "No such file"),
        (b"", "is empty"),
        (FIXTURE.read_bytes()[:900], "damaged"),
        (b"[" * 100_000, "not a learnt song"),
        (b" " * 1_000_001, "over 1 MB"),
        (changed(beatsync_learnt=2), "later release"),
        (changed(habits=[1.0]), "damaged"),
        (changed(trusts=[float("nan")] * 144), "damaged"),
        (changed(chances=base64.b64encode(zlib.compress(bytes(10**7))).decode()), "damaged"),
        (changed(chart={"bars": [[10**12, 4, 4]]}), "over 1000 bars"),
        (changed(meter=4), "damaged"),
        (changed(meter="3/4"), "learnt in 3/4, not 4/4"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_one_gets_a_line_and_the_song_plays_without_it(tmp_path, content, cause):
    path = tmp_path / "Song.learnt"
    if content is not None:
        path.write_bytes(content)
    known = know(Song(), None, path, keep_meter=True)
    [line] = known.problems
    assert cause in line
    assert str(path) in line
    assert known.song == Song()


def test_it_is_used_with_a_chart_only_if_their_bars_agree(tmp_path):
    same = replace(read_learnt(FIXTURE).chart, ends=True)
    (path := tmp_path / "chart.mid").write_bytes(chart_bytes(same))
    assert know(Song(), path, FIXTURE, keep_meter=False).song.learnt
    path.write_bytes(chart_bytes(Chart((*same.bars[:8], Signature(2, 4), *same.bars[8:]))))
    known = know(Song(), path, FIXTURE, keep_meter=False)
    assert (known.song.learnt, len(known.song.chart.bars)) == (None, 37)
    assert "other bars" in known.learnt_problem


@pytest.mark.parametrize(
    ("change", "what"),
    [
        ({"after_holds": (8 * 96,)}, "holds"),
        ({"tempos": (WrittenTempo(0, 120), WrittenTempo(8 * 96, 150))}, "tempos"),
        ({"tempos": (WrittenTempo(0, 90), WrittenTempo(8 * 96, 91))}, None),
        ({"bars": 30 * (Signature(4, 4),) + (Signature(3, 4),), "sections": ()}, "bars"),
        ({"sections": ()}, None),
    ],
)
@pytest.mark.parametrize("is_the_takes", [False, True])
def test_a_chart_that_came_later_may_not_say_again_what_was_learnt(
    tmp_path, change, what, is_the_takes
):
    learnt = read_learnt(FIXTURE)
    (path := tmp_path / "chart.mid").write_bytes(chart_bytes(replace(learnt.chart, **change)))
    song, learnt_path = (Song(learnt=learnt), None) if is_the_takes else (Song(), FIXTURE)
    known = know(song, path, learnt_path, keep_meter=True)
    assert known.song.chart
    assert known.song.learnt == (None if what else learnt)
    assert [f"other {what} than" in line for line in known.problems] == [True] * bool(what)
