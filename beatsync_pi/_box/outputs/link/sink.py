"""The engine's end of Link."""

import math
import os
import socket
import sys
from importlib.util import find_spec

from beatsync_pi._box.outputs.sink import Sink
from beatsync_pi._box.system.child import Child
from beatsync_pi._box.system.timeline import Timeline
from beatsync_pi._engine.link_target import LinkTarget

from .packets import PEERS, SILENT_S, TARGET, offer, waiting

NOT_INSTALLED = "Link is not installed"
STARTING = "Link is starting"
NO_PEER = "No Link peer"

_HELPER = (sys.executable, "-P", "-m", "beatsync_pi._box.outputs.link.helper")


def is_installed() -> bool:
    return find_spec("_link") is not None  # the compiled part; "link" is anybody's name


def open_link() -> Sink:
    """Without the library it is only a fault, so that the other outputs play on."""
    if is_installed():
        return LinkSink()
    nowhere = Sink()
    nowhere.fault = NOT_INSTALLED
    return nowhere


class LinkSink(Sink):
    """Runs helper.py, again if it dies or hangs."""

    def __init__(self) -> None:
        self.fault = STARTING
        self._ours, self._theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        as_stdin = (os.POSIX_SPAWN_DUP2, self._theirs.fileno(), 0)
        self._child = Child(_HELPER, SILENT_S, file_actions=[as_stdin])
        self._heard_s = -math.inf

    def begin(self, timeline: Timeline) -> None:
        self._timeline = timeline

    def announce(self, target: LinkTarget) -> None:
        monotonic_s = self._timeline.monotonic_at(target.seconds)
        offer(self._ours, TARGET.pack(*target._replace(seconds=monotonic_s)))

    def tend(self, now_s: float) -> None:
        for (peers,) in waiting(self._ours, PEERS):
            self.fault = None if peers else NO_PEER
            self._heard_s = now_s
            self._child.heard(now_s)
        self._child.tend(now_s)
        if self._child.pid is None or now_s > self._heard_s + SILENT_S:
            self.fault = STARTING

    def close(self) -> None:
        self._ours.shutdown(socket.SHUT_WR)  # the helper ends once it has read every target
        self._child.close()
        self._ours.close()
        self._theirs.close()
