"""version_1/ holds a take as the first release wrote it. Every later release must open it."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import soundfile

from beatsync_pi._cli.main import main
from beatsync_pi._engine.core import Command, Meter, Song, State
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.takes import Take, list_takes
from beatsync_pi._formats.takes.take import LARGEST_BYTES

FOLDER = Path(__file__).with_name("version_1")
TAKE = FOLDER / "00002 Blue Waltz.take"
CONTENT = TAKE.read_bytes()
CLOSE_MS = 40  # a later tracker need not decide exactly as that release's did


@pytest.fixture
def replay(capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(content, *flags):
        Path("a.take").write_bytes(content)
        return main(["replay", "a.take", *flags]), *capfd.readouterr()

    return run


def with_header(**changes):
    first, rest = CONTENT.split(b"\n", 1)
    return json.dumps(json.loads(first) | changes).encode() + b"\n" + rest


def farthest_ms(out):
    return float(re.search(r"([\d.]+) ms apart at worst", out)[1])


def assert_close_to_the_night(out):
    [verdict] = [line for line in out.splitlines() if "on the night" in line]
    assert "missing" not in verdict
    assert "extra" not in verdict
    assert "the same" in verdict or farthest_ms(verdict) < CLOSE_MS


def test_it_lists_and_reads():
    [listed], take = list_takes(FOLDER), Take(TAKE)
    assert (listed.number, listed.name, listed.meter) == (2, "Blue Waltz", Meter(3))
    assert (listed.finished, listed.audio, listed.size_bytes) == (True, None, len(CONTENT))
    assert listed.duration_s == take.duration_s == pytest.approx(10, abs=0.1)
    assert listed.bpm == pytest.approx(130, abs=3)
    assert take.song == Song(Meter(3), expected_bpm=130, responsiveness=0.7)
    assert [each.command for each in take.presses] == [
        Command.ARM,
        Command.HOLD,
        Command.FOLLOW,
        Command.RESET,
    ]
    assert {State.LOCKED, State.COASTING} <= {each.state for each in take.beats}
    assert [each.message for each in take.sent()].count(b"\xfa") == 1


def test_every_line_and_word_of_the_format_is_read(replay):
    drums = ["kick", "snare", "tom", "cymbal", "crash", "hat_pedal"]
    commands = ["arm", "reset", "tap", "downbeat", "nudge_back", "nudge_forward", "hold", "follow"]
    rows = [
        *(["stroke", 336000, 7.0, drum, 0.5] for drum in drums),
        *(["press", 336000, 7.0, command] for command in commands),
        *(["beat", 7.0, 0, 120, 0, 120, state] for state in ("locked", "unsure", "coasting")),
        *(["reply", 336000, 7.0, 0, message] for message in ("90 3C 7F", "90", "")),
        ["rejoin", 336000, 0],
        ["sent", 7.0, 1, "F2 10 00"],
        ["fault", 7.0, "No sound card"],
        ["gap", 7.0, 7.5],
        ["hole", 7.5, 8.0],
        ["until", 384000, 120],
        ["end", "idle"],
    ]
    songs = [
        {"meter": "6/8", "bpm": None, "start": "listen", "responsiveness": 1, "tracker": each}
        for each in ("rivals", "beatsync", "bkeeper")
    ]
    for song in songs:
        header = with_header(song=song).splitlines()[0].decode()
        assert (
            "has a hole at 0:01.5"
            in replay("\n".join([header, *map(json.dumps, rows)]).encode())[2]
        )
    take = Take(Path("a.take"))
    assert [len(each) for each in (take.strokes, take.presses, take.beats, take.journal)] == [
        6,
        8,
        3,
        18,
    ]
    assert (take.faults, take.gaps_s, take.holes_s) == (
        [(1, "No sound card")],
        [(1, 1.5)],
        [(1.5, 2)],
    )
    assert (list(take.sent()), take.ending) == ([(1, 1, b"\xf2\x10\0")], "idle")


def test_it_replays_with_its_own_settings_and_without_numpy():
    script = (
        "import sys; sys.modules.update(numpy=None, soundfile=None);"
        "import beatsync_pi._box.recording.writer_process;"
        "from beatsync_pi._cli.main import main; main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, "replay", TAKE], capture_output=True, text=True
    )
    assert done.stderr == ""
    assert "of 3/4" in done.stdout
    assert_close_to_the_night(done.stdout)


@pytest.mark.parametrize("flag", [("--tracker", "bkeeper"), ("--responsiveness", "0.5")])
def test_a_flag_overrides_the_take_even_at_its_default(replay, flag):
    status, out, _ = replay(CONTENT, *flag)
    assert status == 0
    assert "of 3/4" in out
    assert "other beats than on the night" in out
    assert "settings were changed" in out


def test_a_beat_that_has_moved_is_measured_and_explained(replay):
    line = [line for line in CONTENT.splitlines(True) if b'"beat"' in line][6]
    kind, seconds, *rest = json.loads(line)
    out = replay(CONTENT.replace(line, json.dumps([kind, seconds + 0.2, *rest]).encode() + b"\n"))[
        1
    ]
    assert farthest_ms(out) == pytest.approx(200, abs=CLOSE_MS)
    assert "another release" in out


def test_beats_that_only_one_side_has_are_counted(replay):
    lines = CONTENT.splitlines(True)
    beat = [line for line in lines if b'"beat"' in line][6]
    assert "1 extra" in replay(CONTENT.replace(beat, b""))[1]
    kind, seconds, _, *rest = json.loads(beat)
    never_played = json.dumps([kind, seconds, 99, *rest]).encode() + b"\n"
    assert "1 missing" in replay(CONTENT.replace(beat, beat + never_played))[1]


def test_its_outputs_and_its_score_count_from_time_zero(replay, capfd):
    assert replay(CONTENT, "--click", "click.wav", "--hits", "hits.csv")[0] == 0
    take = Take(TAKE)
    assert soundfile.info("click.wav").duration == pytest.approx(take.duration_s, abs=0.1)
    hits_s = [float(row.split(",")[0]) for row in Path("hits.csv").read_text().split()[1:]]
    assert hits_s == pytest.approx([each.seconds for each in take.strokes], abs=1e-6)
    Path("beats.txt").write_text("".join(f"{each.seconds}\n" for each in take.beats))
    assert main(["evaluate", "a.take", "beats.txt", "--json"]) == 0
    assert json.loads(capfd.readouterr().out)["median_error_ms"] < CLOSE_MS


def test_no_output_replaces_its_audio(replay):
    Path("a.wav").write_text("the night's drums")
    assert "it is an input" in replay(CONTENT, "--click", "a.wav")[2]


@pytest.mark.parametrize("tail", [b"", bytes(70_000), b"\xff\n[1]\n"], ids=len)
def test_a_power_cut_anywhere_leaves_what_came_before(tmp_path, tail):
    whole, path = Take(TAKE), tmp_path / TAKE.name
    for size in range(CONTENT.index(b"\n") + 1, len(CONTENT) - 20, 397):
        path.write_bytes(CONTENT[:size] + tail)
        take, [listed] = Take(path), list_takes(tmp_path)
        assert (take.ending, take.holes_s, listed.finished) == (None, [], False)
        assert take.beats == whole.beats[: len(take.beats)]
        assert listed.duration_s == take.duration_s
    assert take.duration_s > whole.duration_s - 0.5


def test_a_take_that_is_cut_short_replays_as_far_as_it_goes(replay):
    status, out, err = replay(CONTENT[: len(CONTENT) * 2 // 3] + bytes(4096))
    assert status == 1
    assert_close_to_the_night(out)
    assert "is cut short at 0:0" in err


def test_zeros_in_the_middle_are_a_hole(replay):
    middle = len(CONTENT) // 2
    assert "has a hole at" in replay(CONTENT[:middle] + bytes(512) + CONTENT[middle + 512 :])[2]


def test_a_copy_saved_by_an_editor_reads_the_same(replay):
    assert replay(b"\xef\xbb\xbf" + CONTENT.replace(b"\n", b"\r\n") + b"\r\n") == replay(CONTENT)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (with_header(beatsync_take=4, song=None), "version 4, and this release reads up to 3"),
        (with_header(rate_hz=0), "first line is damaged"),
        (with_header(zero_frame=-1), "first line is damaged"),
        (with_header(song={"meter": "13"}), "first line is damaged"),
        (CONTENT.replace(b'"lookahead_s": ', b'"lookahead_s": 1e9, "was": '), "damaged"),
        (CONTENT[:100], "first line is damaged"),
        (CONTENT + b'["until",99999999999,0]\n', "past 12 hours"),
    ],
    ids=range(7),
)
def test_what_cannot_be_read_gets_one_line(replay, content, cause):
    status, out, err = replay(content)
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert cause in err


def test_an_oversized_file_is_refused_and_a_bad_one_is_not_listed(tmp_path):
    with Path(shutil.copy(TAKE, tmp_path)).open("ab") as file:
        file.truncate(LARGEST_BYTES + 1)
    with pytest.raises(UserError, match="over 64 MB"):
        Take(tmp_path / TAKE.name)
    (tmp_path / "00003.take").write_bytes(with_header(beatsync_take=4))
    assert [each.number for each in list_takes(tmp_path)] == [2]
    assert list_takes(tmp_path / "missing") == []
