"""What emulation would distort or take too long over, done in a temporary folder of the host."""

import os
import socket
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from release.bundle import Bundle
from release.shelf import Shelf
from release.switching import install_factory

from . import supplies
from .guest import CHECKOUT

LONGEST_START_S = 3


def start_time():
    """The release is built from source and PyPI, as on a Pi; the guest is given wheels."""
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        for parent in ("opt", "run", "etc"):
            (root / parent / "beatsync").mkdir(parents=True)
        for folder in ("settings", "releases", "takes"):
            (root / "data" / folder).mkdir(parents=True)
        (root / "etc/beatsync/hat.conf").write_text("PINS=\n")
        (root / "data/settings/settings.toml").write_text(
            '[audio]\ndevice = "none"\n[[output]]\nport = "none"\n[display]\ni2c_port = 31\n'
        )
        shelf, bundle = Shelf(root), Bundle(supplies.bundle())
        install_factory(shelf, bundle)
        bundle.build(shelf.releases, like=shelf.factory.resolve())  # as an update does
        shelf.set_order([bundle.name])
        times_s = [_seconds_to_ready(root) for _ in range(5)]
    assert statistics.median(times_s) < LONGEST_START_S, times_s
    return f"ready in {statistics.median(times_s):.2f} s (median of 5; slowest {max(times_s):.2f})"


def _seconds_to_ready(root):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        (root / "notify").unlink(missing_ok=True)
        (root / "run/beatsync/unready").unlink(missing_ok=True)  # as a boot does
        systemd.bind(str(root / "notify"))
        systemd.settimeout(30)
        environment = {
            "PATH": os.environ["PATH"],
            "BEATSYNC_ROOT": str(root),
            "BEATSYNC_RUNTIME_DIR": str(root / "run/beatsync"),
            "NOTIFY_SOCKET": str(root / "notify"),
        }
        command, began_s = [CHECKOUT / "firmware/bin/launch", "start"], time.monotonic()
        with subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL) as engine:
            try:
                while b"READY=1" not in systemd.recv(100):
                    assert time.monotonic() < began_s + 30, "it never became ready"
                assert (root / "run/beatsync/started").read_text() != "factory\n"
                return time.monotonic() - began_s
            finally:
                engine.terminate()
