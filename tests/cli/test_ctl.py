"""`beatsync ctl` against a real `beatsync run` and the panel process that it starts."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack

import pytest
from support.system import PATIENCE_S, child_named
from support.takes import write_midi

from beatsync_pi._box.panel.control import ANSWERS, ORDERS, connect_to_panel, panel_socket
from beatsync_pi._box.protocol import REPORTS, REQUESTS, Server, engine_socket
from beatsync_pi._cli import ctl
from beatsync_pi._engine.core import Drum, Stroke

SET_LIST = '[[song]]\nname = "One"\n[[song]]\nname = "Olé"\nmeter = 2\n'
PI_LIBRARIES = ("alsaaudio", "anyascii", "luma", "RPi", "rtmidi", "spidev")


@pytest.fixture
def runtime(monkeypatch):
    with tempfile.TemporaryDirectory() as short:  # a socket's path is limited
        monkeypatch.setenv("BEATSYNC_RUNTIME_DIR", short)
        yield


@pytest.fixture
def engine(runtime, tmp_path):
    """With the libraries of the [pi] extra out of reach, as after a plain install."""
    (tmp_path / "setlist.toml").write_text(SET_LIST)
    (tmp_path / "sitecustomize.py").write_text(
        f"import sys; sys.modules.update(dict.fromkeys({PI_LIBRARIES}))"
    )
    take = write_midi(tmp_path / "take", [Stroke(3600, Drum.KICK, 1)])
    flags = ["--config", tmp_path, "--input", take, "--midi-out", "none", "--panel", "none"]
    with subprocess.Popen(
        [sys.executable, "-m", "beatsync_pi", "run", *flags],
        # With no systemctl on the path, not even a broken guard can power this machine off.
        env={**os.environ, "PYTHONPATH": str(tmp_path), "PATH": str(tmp_path)},
    ) as process:
        yield process
        process.terminate()


def test_with_no_box_running(beatsync, runtime):
    assert beatsync("ctl").failed_with("not running")


def test_it_waits_for_a_panel_that_is_starting(runtime, monkeypatch):
    with ExitStack() as stack:
        stack.enter_context(Server(engine_socket(), REQUESTS, REPORTS))
        panels = []

        def meanwhile(_):
            panels.append(stack.enter_context(Server(panel_socket(), ORDERS, ANSWERS)))

        monkeypatch.setattr(time, "sleep", meanwhile)
        ctl._connect().close()
        assert len(panels) == 1


def test_an_engine_whose_panel_never_starts_is_not_said_to_be_off(beatsync, runtime, monkeypatch):
    monkeypatch.setattr(time, "sleep", lambda _: None)
    with Server(engine_socket(), REQUESTS, REPORTS):
        assert beatsync("ctl").failed_with("its panel does not start")


def test_an_answer_from_another_version_gets_one_line(beatsync, runtime, monkeypatch):
    with Server(panel_socket(), ORDERS, ANSWERS) as panel:

        def answered_meanwhile():
            client = connect_to_panel()
            panel.serve(panel.sockets)
            panel.peers[0].write_line(b'{"BoxStatus":{"mood":1}}\n')
            return client

        monkeypatch.setattr(ctl, "connect_to_panel", answered_meanwhile)
        assert beatsync("ctl").failed_with("another version")


def test_a_gig_by_ctl(beatsync, engine):
    def status_once(is_so):
        deadline_s = time.monotonic() + PATIENCE_S
        while (done := beatsync("ctl", "status", "--json")).status or not is_so(
            status := json.loads(done.out)
        ):
            assert time.monotonic() < deadline_s, done
            time.sleep(0.05)
        return status

    def order(action, state):
        assert beatsync("ctl", action).status == 0
        return status_once(lambda status: status["state"] in state)

    status = status_once(lambda status: status["state"] == "armed")
    assert " ".join(status) == (
        "version state bpm bar beat taps_counted taps_needed song inputs outputs faults"
        " nudged_eighths section"
    )
    assert beatsync("ctl", "hold").failed_with("no song is playing")
    assert beatsync("ctl", "shutdown").failed_with("only a box with footswitches")
    assert beatsync("ctl", "calibrate").failed_with("needs an audio input")
    assert beatsync("ctl", "next").out == "1/2 One\n"
    assert beatsync("ctl", "song", "3").failed_with("no song 3: the set list has 2")
    assert beatsync("ctl", "song", "1").out == "1/2 One\n"
    assert beatsync("ctl", "previous").out == "2/2 Olé\n"
    status_once(lambda status: status["taps_needed"] == 2)

    def taps_until_it_plays(status):  # any two taps are a count-in of two
        if status["state"] == "armed" or status["taps_counted"] == 1:
            time.sleep(0.4)
            beatsync("ctl", "count")
        return status["bar"] > 0

    status_once(taps_until_it_plays)
    assert beatsync("ctl", "next").failed_with("a song is playing")
    assert beatsync("ctl", "next-section").failed_with("no sections")
    order("hold", ["holding"])

    os.kill(child_named(engine.pid, "_box.panel"), signal.SIGKILL)
    status = status_once(lambda status: True)
    assert (status["state"], status["song"]["name"]) == ("holding", "Olé")

    order("follow", ["locked", "unsure", "coasting"])
    order("reset", ["stopped"])
    assert "2/2 Olé" in beatsync("ctl").out
