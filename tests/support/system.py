"""Real servers and processes, private to one test and ended after it."""

import os
import shutil
import subprocess
import sys
import time
import uuid
from contextlib import suppress
from pathlib import Path

import pytest

PATIENCE_S = 180  # only a failing test ever waits this long

ALSA_CONFIG = """
pcm.null {{ type null }}
pcm.plug {{ @args [ SLAVE ] @args.SLAVE.type string type plug slave.pcm $SLAVE }}
pcm.jack {{ type jack capture_ports {{ 0 system:capture_1 1 system:capture_2 }} }}
pcm.paced {{ type file slave.pcm jack file /dev/null infile "{folder}/input.raw" }}
pcm.unpaced {{ type file slave.pcm null file /dev/null infile "{folder}/input.raw" }}
pcm.integers {{ type linear slave {{ pcm unpaced format S16_LE }} }}
"""


def wait_until(condition):
    """Returns what `condition` gave."""
    give_up_s = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < give_up_s, "waited in vain"
        time.sleep(0.01)
    return result


def library(name):
    return pytest.importorskip(name, reason=f"needs {name}", exc_type=ImportError)


def alsa_environment(folder):
    """The devices of ALSA_CONFIG, and no others. They read `folder`/input.raw."""
    (folder / "asoundrc").write_text(ALSA_CONFIG.format(folder=folder))
    return {"ALSA_CONFIG_PATH": str(folder / "asoundrc")}


def children_of(pid):
    """Each one's number and command line."""
    children = {}
    for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
        with suppress(OSError):
            children[int(child)] = Path(f"/proc/{child}/cmdline").read_text()
    return children


def child_named(pid, name):
    return next((child for child, line in children_of(pid).items() if name in line), None)


class Jack:
    """A JACK server with no sound card, under a name of its own."""

    def __init__(self, period_frames=512, real_time=False):
        if sys.platform != "linux" or not shutil.which("jackd"):
            pytest.skip("needs jackd, on Linux")
        self._name = f"beatsync-{uuid.uuid4().hex[:8]}"
        self._period_frames = period_frames
        self._priority = ["--realtime-priority", "50"] if real_time else ["--no-realtime"]
        self._process = None
        self.environment = {
            "JACK_DEFAULT_SERVER": self._name,
            "JACK_NO_START_SERVER": "1",
            "JACK_NO_AUDIO_RESERVATION": "1",
        }

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        for leftover in Path("/dev/shm").glob(f"jack*{self._name}*"):
            leftover.unlink()

    def start(self):
        # Synchronous, so that on a busy machine it waits for its clients and loses nothing.
        server = ["jackd", "--name", self._name, "--sync", "--timeout", "1000", *self._priority]
        driver = ["-d", "dummy", "--rate", "48000", "--period", str(self._period_frames)]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        environment = os.environ | self.environment
        self._process = subprocess.Popen([*server, *driver], env=environment, **quiet)
        subprocess.run(["jack_wait", "-w", "-t", str(PATIENCE_S)], env=environment, **quiet)
        assert self._process.poll() is None, "jackd would not start"

    def stop(self):
        self._process.terminate()
        self._process.wait()
