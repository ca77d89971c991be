"""The box as a Link peer. Its standard input is a socket to the engine, with which it ends."""

import select
import signal
import socket
import sys
import time
from contextlib import suppress

import link

from beatsync_pi._engine.link_target import LinkTarget

from .leader import Leader
from .packets import PEERS, TARGET, offer, waiting

_FIRST_BPM = 120
_LOOK_S = 0.02  # targets come oftener, except at slow tempos and during a cue
_REPORT_S = 0.1
_LEAVING_S = 0.15  # Link sends at most every 50 ms, and the last Stop has to get out
_CLOCK_READINGS = 3


class Helper:
    def __init__(self, engine: socket.socket) -> None:
        self._engine = engine
        self._leader = Leader()
        self._link = link.Link(_FIRST_BPM)
        self._link.startStopSyncEnabled = self._link.enabled = True
        self._clock = self._link.clock()
        self._peers = 0
        self._report_due_s = 0.0

    def run(self) -> None:
        with suppress(EOFError, ConnectionError):
            while True:
                select.select([self._engine], (), (), _LOOK_S)
                self._take_targets()
                self._count_peers()
                self._lead()
        self._lead()  # the engine's last target is its Stop
        time.sleep(_LEAVING_S)

    def _take_targets(self) -> None:
        ahead_s = self._link_clock_ahead_s()
        for monotonic_s, *rest in waiting(self._engine, TARGET):
            self._leader.take(LinkTarget(monotonic_s + ahead_s, *rest))

    def _count_peers(self) -> None:
        peers_before, self._peers = self._peers, self._link.numPeers()
        if self._peers > peers_before:
            self._leader.greet()
        if (now_s := time.monotonic()) >= self._report_due_s:
            self._report_due_s = now_s + _REPORT_S
            offer(self._engine, PEERS.pack(self._peers))

    def _lead(self) -> None:
        session = self._link.captureAppSessionState()
        if self._leader.lead(session, self._clock.micros() / 1e6):
            self._link.commitAppSessionState(session)

    def _link_clock_ahead_s(self) -> float:
        """On Linux Link reads CLOCK_MONOTONIC_RAW, which drifts from ours while NTP slews.

        Losing the processor between the two clocks can only add, so the least reading is the best.
        """
        return min(-time.monotonic() + self._clock.micros() / 1e6 for _ in range(_CLOCK_READINGS))


if __name__ == "__main__":
    # systemd signals every process of a service at once, and the engine's Stop is still to come.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    Helper(socket.socket(fileno=sys.stdin.fileno())).run()
