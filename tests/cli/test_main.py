import os
import re
import signal
import subprocess
import sys

import pytest
from support.takes import write_audio, write_midi

from beatsync_pi._cli.console import replay_progress
from beatsync_pi._cli.main import SUBCOMMANDS
from beatsync_pi._engine.core import Drum, Stroke

COMMAND = [sys.executable, "-m", "beatsync_pi"]


def test_version(beatsync):
    assert re.fullmatch(r"beatsync \d+\.\d+\.\d+\n", beatsync("--version").out)


@pytest.mark.parametrize("name", SUBCOMMANDS)
def test_every_subcommand_is_listed_and_has_help(beatsync, name):
    assert name in beatsync().out
    assert beatsync(name, "--help").out.startswith(f"usage: beatsync {name}")


def test_an_unknown_subcommand(beatsync):
    assert beatsync("dance").failed_with("dance")


def test_replay_loads_no_plotting_or_scoring_library(tmp_path):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "replay"]
    done = subprocess.run([*command, write_audio(tmp_path / "take")], capture_output=True)
    assert b"soundfile" in done.stderr
    assert not re.search(rb"matplotlib|mir_eval|scipy", done.stderr)


def test_an_audio_file_on_the_box_gets_one_line(tmp_path):
    script = "import sys; sys.modules.update(soundfile=None); import beatsync_pi.__main__"
    command = [sys.executable, "-c", script, "report", write_audio(tmp_path / "take")]
    done = subprocess.run(command, capture_output=True, text=True)
    (line,) = done.stderr.splitlines()
    assert (done.returncode, "needs soundfile" in line) == (1, True)


@pytest.mark.parametrize("flags", [[], ["--wire", "/dev/stdout"]])
def test_a_closed_pipe_ends_it_quietly(tmp_path, flags):
    reader, writer = os.pipe()
    os.close(reader)
    command = [*COMMAND, "replay", write_midi(tmp_path / "take"), *flags]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (128 + signal.SIGPIPE, b"")


def test_ctrl_c_gives_one_line_and_leaves_no_file(tmp_path):
    take = write_midi(tmp_path / "take", [Stroke(3600, Drum.KICK, 1)])
    with subprocess.Popen(
        [*COMMAND, "replay", take, "--wire", "/dev/stdout", "--hits", tmp_path / "hits.csv"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # `&` would ignore it
    ) as process:
        process.stdout.readline()  # it is under way, and cannot finish until the pipe is read
        process.send_signal(signal.SIGINT)
        _, complaint = process.communicate()
    assert (process.returncode, complaint) == (128 + signal.SIGINT, b"beatsync: interrupted\n")
    assert list(tmp_path.iterdir()) == [take]


def test_progress_shows_only_once_the_work_has_taken_a_while(capsys):
    with replay_progress(600, clock=iter([0, 1, 3, 4]).__next__) as progress:
        for done_s in (60, 180, 240):
            progress(done_s)
    assert capsys.readouterr() == ("", "Replayed 3 min (30%)\n")
