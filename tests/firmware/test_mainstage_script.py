import json
import shutil
import subprocess
from pathlib import Path

import pytest

from beatsync_pi._engine.profiles.steered import DOWNBEAT_NOTE, STOPPED_NOTE

pytestmark = pytest.mark.skipif(not shutil.which("node"), reason="needs node")

HOST = Path(__file__).with_name("scripter_host.js")
SCRIPT = Path(__file__).parents[2] / "firmware/mainstage/position.js"


def blocks(meter, count, length, first=1, playing=True):
    numerator, denominator = map(int, meter.split("/"))
    return [
        {
            "playing": playing,
            "meterNumerator": numerator,
            "meterDenominator": denominator,
            "blockStartBeat": first + index * length,
            "blockEndBeat": first + index * length + length,
        }
        for index in range(count)
    ]


def notes(blocks, menu=None):
    given = json.dumps({"menu": menu, "blocks": blocks})
    sent = json.loads(subprocess.check_output(["node", HOST, SCRIPT], input=given, text=True))
    ons, offs = sent[::2], sent[1::2]
    assert [["NoteOff", pitch] for _, pitch, _ in ons] == [off[:2] for off in offs]
    return [(pitch, beat) for _, pitch, beat in ons]


@pytest.mark.parametrize(("meter", "eighths"), [("4/4", 8), ("7/4", 14), ("6/8", 6), ("9/8", 9)])
@pytest.mark.parametrize("block_quarters", [0.1, 1.25])
def test_each_eighth_is_reported_once_with_its_place_in_the_bar(meter, eighths, block_quarters):
    played = blocks(meter, round(20 / block_quarters), block_quarters)
    assert notes(played) == [(DOWNBEAT_NOTE + n % eighths, 1 + n / 2) for n in range(40)]


def test_a_host_that_counts_eighths_as_beats_can_be_chosen():
    assert notes(blocks("6/8", 80, 0.1), menu=1) == [(60 + n % 6, 1 + n) for n in range(8)]


def test_a_start_in_the_middle_and_a_stop_are_reported():
    stopped = blocks("4/4", 3, 0, first=8.3, playing=False)
    played = blocks("4/4", 10, 0.1, first=7.3)
    assert notes(stopped + played + stopped) == [(65, 7.5), (66, 8), (STOPPED_NOTE, 8.3)]
