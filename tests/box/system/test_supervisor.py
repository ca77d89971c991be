import os
import socket
import sys
import tempfile
from contextlib import closing, suppress

import pytest

from beatsync_pi._box.protocol import Heartbeat
from beatsync_pi._box.system.supervisor import Supervisor


@pytest.fixture(params=["", "@"] if sys.platform == "linux" else [""])
def systemd(request, monkeypatch):
    with (
        tempfile.TemporaryDirectory() as folder,
        socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener,
    ):
        address = f"{request.param}{folder}/notify"
        listener.bind(address.replace("@", "\0"))
        listener.setblocking(False)
        monkeypatch.setenv("NOTIFY_SOCKET", address)
        yield listener


def said(listener):
    lines = []
    with suppress(BlockingIOError):
        while True:
            lines += listener.recv(100).decode().split()
    return lines


def test_the_loop_feeds_the_watchdog_and_is_ready_once_the_panel_is(systemd, new_box):
    with closing(Supervisor.of_this_process()) as supervisor:
        assert "NOTIFY_SOCKET" not in os.environ
        box = new_box(supervisor=supervisor)
        assert said(systemd) == []
        box.run_for(1)
        assert said(systemd) in [["WATCHDOG=1"] * count for count in range(3, 7)]
        box.panel.send(Heartbeat())
        box.run_for(0.5)
        assert "READY=1" in said(systemd)


def test_a_systemd_that_does_not_read_holds_nothing_up(systemd):
    with closing(Supervisor.of_this_process()) as supervisor:
        for _ in range(10_000):
            supervisor.tend(0)
    assert 0 < len(said(systemd)) < 10_000
