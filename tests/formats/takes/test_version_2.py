"""version_2/ holds a take whose tracker studied the audio. Every later release must open it."""

import json
import re
from pathlib import Path

import pytest

from beatsync_pi._cli.main import main
from beatsync_pi._engine.core import Detected, Song, Tracker
from beatsync_pi._formats.takes import Take

TAKE = Path(__file__).with_name("version_2") / "00001 Green Room.take"
LINES = TAKE.read_bytes().splitlines(True)
CLOSE_MS = 40


@pytest.fixture
def farthest_ms(capfd, tmp_path):
    def replay(lines):
        (path := tmp_path / "a.take").write_bytes(b"".join(lines))
        assert main(["replay", str(path)]) == 0
        [verdict] = [line for line in capfd.readouterr().out.splitlines() if "the night" in line]
        assert not re.search("missing|extra", verdict)
        return 0 if "the same" in verdict else float(re.search(r"([\d.]+) ms apart", verdict)[1])

    return replay


def with_levels(change):
    for line in LINES:
        if line.startswith(b'["detection"'):
            name, frame, levels = json.loads(line)
            yield json.dumps([name, frame, change(levels)]).encode() + b"\n"
        else:
            yield line


def test_it_reads():
    take = Take(TAKE)
    assert (take.name, take.song) == ("Green Room", Song(tracker=Tracker.DAVIES, count_taps=4))
    blocks = [each for each in take.journal if isinstance(each, Detected)]
    assert len(blocks) == pytest.approx(take.duration_s * 48_000 / (16 * 8 * 64), abs=2)
    assert {len(each.levels) for each in blocks} == {32}


def test_it_replays_close_to_the_night_because_of_its_detection_functions(farthest_ms):
    assert farthest_ms(LINES) < CLOSE_MS
    assert farthest_ms(with_levels(lambda _: "00" * 32)) > CLOSE_MS


@pytest.mark.parametrize("levels", ["", "FF", "FF" * 33])
def test_a_block_of_the_wrong_size_is_left_out(farthest_ms, levels):
    without = [line for line in LINES if not line.startswith(b'["detection"')]
    assert farthest_ms(with_levels(lambda _: levels)) == farthest_ms(without)
