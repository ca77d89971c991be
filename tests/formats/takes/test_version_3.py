"""version_3/ holds a take of a known song. Every later release must open it."""

import json
import re
from pathlib import Path

import pytest

from beatsync_pi._cli.main import main
from beatsync_pi._engine.core import Command, CueKind, MidiCue, SectionCue
from beatsync_pi._formats.takes import Take, list_takes
from beatsync_pi._formats.takes.rows import row_of

TAKE = Path(__file__).with_name("version_3") / "00001 Known.take"
HEADER, KNOWN, *ROWS = TAKE.read_bytes().splitlines(True)
CLOSE_MS = 60  # a later tracker need not decide exactly as that release's did


def test_it_lists_and_reads():
    [listed], take = list_takes(TAKE.parent), Take(TAKE)
    assert (listed.name, listed.finished, take.ending, take.holes_s) == ("Known", True, "chart", [])
    song = take.song
    assert (song.follows_form, song.daw_start_tick, len(song.chart.bars)) == (True, 960, 10)
    assert [name for _, name in song.chart.sections] == ["Intro", "Verse", "Solo", "End"]
    assert (song.chart.after_holds, song.learnt.chart) == ((720,), song.chart)
    assert (song.learnt.takes, len(song.learnt.bpms)) == (("one", "two"), 38)
    assert song.section_cues == (
        SectionCue("verse", MidiCue(CueKind.PROGRAM, 4)),
        SectionCue("End", MidiCue(CueKind.CONTROLLER, 20, 64, 1)),
    )
    assert [each.command for each in take.presses][1:] == [
        Command.REPEAT_SECTION,
        Command.NEXT_SECTION,
    ]
    assert row_of(b'["press",0,0.5,"segue"]') == ("press", 0, 0.5, Command.SEGUE)


def test_it_replays_close_to_the_night_with_no_other_file(capfd):
    assert main(["replay", str(TAKE)]) == 0
    [verdict] = [line for line in capfd.readouterr().out.splitlines() if "the night" in line]
    assert not re.search("missing|extra", verdict)
    assert "the same" in verdict or float(re.search(r"([\d.]+) ms apart", verdict)[1]) < CLOSE_MS


def with_known(**changes):
    return json.dumps(json.loads(KNOWN) | changes).encode() + b"\n"


@pytest.mark.parametrize(
    "line",
    [
        b"",
        KNOWN[:200] + b"\n",
        with_known(chart={"bars": [[10**9, 4, 4]]}),
        with_known(learnt=[]),
        with_known(section_cues=[["Verse", "note", 128, 1, None]]),
        with_known(section_cues=[["Verse", "note", 1, 1, 16]]),
        b" " * 3_000_000 + KNOWN,
    ],
    ids=range(7),
)
def test_a_take_whose_second_line_is_damaged_plays_without_it(tmp_path, capfd, line):
    (path := tmp_path / "00001.take").write_bytes(b"".join([HEADER, line, *ROWS]))
    take = Take(path)
    assert (take.song.form, len(take.beats), len(list_takes(tmp_path))) == (None, 42, 1)
    assert main(["replay", str(path)]) == 1
    assert "chart or learnt song is damaged" in capfd.readouterr().out
