"""`beatsync demo --live` as a user runs it, after a plain install."""

import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from support.page import Visitor
from support.system import PATIENCE_S

EXTRAS = ("alsaaudio", "link", "RPi", "rtmidi", "spidev")


def state_is(*states):
    return lambda frame: frame["status"] and frame["status"]["state"] in states


def test_it_plays_restarts_and_leaves_nothing_behind(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        f"import sys; sys.modules.update(dict.fromkeys({EXTRAS}))"
    )
    browser = tmp_path / "browser"
    browser.write_text(f'#!/bin/sh\necho "$1" > {tmp_path}/opened\n')
    browser.chmod(0o755)
    with (
        tempfile.TemporaryDirectory() as scratch,  # short, for the sockets
        subprocess.Popen(
            [sys.executable, "-m", "beatsync_pi", "demo", "--live"],
            env=os.environ | {"PYTHONPATH": tmp_path, "TMPDIR": scratch, "BROWSER": browser},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        ) as demo,
    ):
        try:
            url = re.search(r"http://127.0.0.1:(\d+)/", demo.stdout.readline())
            visitor = Visitor(int(url[1]))
            visitor.frame_once(state_is("locked"))
            visitor.ask(
                "/api/switch", {"switch": "reset", "phase": "down", "at_s": time.monotonic()}
            )
            visitor.frame_once(state_is("stopped"))
            change = {"revision": visitor.ask("/api/setup").json["revision"], "audio": True}
            assert "afresh" in visitor.ask("/api/setup", change).json["note"]
            visitor.frame_once(lambda frame: frame["status"] is None)
            visitor.frame_once(state_is("armed", "counting", "locked"))
            assert visitor.ask("/api/takes").json["takes"][-1]["name"] == "Café Noir"
        finally:
            demo.send_signal(signal.SIGINT)
            said = demo.communicate(timeout=PATIENCE_S)[0]  # ends when every child has
        assert (demo.returncode, list(Path(scratch).iterdir())) == (0, [])
    assert "Traceback" not in said
    assert (tmp_path / "opened").read_text().strip() == url[0]
