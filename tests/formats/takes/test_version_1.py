"""version_1/ holds a take as the first release wrote it. Every later release must open it."""

import json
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
    # If the tracker is changed on purpose, these two no longer hold, and only they may go.
    assert f"the same {len(Take(TAKE).beats)} beats" in done.stdout
    assert "output 1 got the same" in done.stdout


@pytest.mark.parametrize("flag", [("--tracker", "bkeeper"), ("--responsiveness", "0.5")])
def test_a_flag_overrides_the_take_even_at_its_default(replay, flag):
    status, out, _ = replay(CONTENT, *flag)
    assert status == 0
    assert "of 3/4" in out
    assert "other beats than on the night" in out


def test_a_stroke_that_is_missing_is_noticed(replay):
    stroke = [line for line in CONTENT.splitlines(True) if b'"stroke"' in line][6]
    assert "other beats than on the night" in replay(CONTENT.replace(stroke, b""))[1]


def test_its_outputs_and_its_score_count_from_time_zero(replay, capfd):
    assert replay(CONTENT, "--click", "click.wav", "--hits", "hits.csv")[0] == 0
    take = Take(TAKE)
    assert soundfile.info("click.wav").duration == pytest.approx(take.duration_s, abs=0.1)
    hits_s = [float(row.split(",")[0]) for row in Path("hits.csv").read_text().split()[1:]]
    assert hits_s == pytest.approx([each.seconds for each in take.strokes], abs=1e-6)
    Path("beats.txt").write_text("".join(f"{each.seconds}\n" for each in take.beats))
    assert main(["evaluate", "a.take", "beats.txt", "--json"]) == 0
    assert json.loads(capfd.readouterr().out)["median_error_ms"] < 0.01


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


def test_a_take_that_is_cut_short_replays_the_same_as_far_as_it_goes(replay):
    status, out, err = replay(CONTENT[: len(CONTENT) * 2 // 3] + bytes(4096))
    assert (status, "the same" in out, "other" in out) == (1, True, False)
    assert "is cut short at 0:0" in err


def test_zeros_in_the_middle_are_a_hole(replay):
    middle = len(CONTENT) // 2
    assert "has a hole at" in replay(CONTENT[:middle] + bytes(512) + CONTENT[middle + 512 :])[2]


def test_a_copy_saved_by_an_editor_reads_the_same(replay):
    assert replay(b"\xef\xbb\xbf" + CONTENT.replace(b"\n", b"\r\n") + b"\r\n") == replay(CONTENT)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (with_header(beatsync_take=2, song=None), "version 2, and this release reads up to 1"),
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
    (tmp_path / "00003.take").write_bytes(with_header(beatsync_take=2))
    assert [each.number for each in list_takes(tmp_path)] == [2]
    assert list_takes(tmp_path / "missing") == []
