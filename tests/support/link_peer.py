"""A DAW's part in Link, as a process. Start it only in a namespace: it multicasts everywhere.

It takes a tempo or "stop" a line. It prints each new view that it has of the session, and one
after each time that it was kept from running.
"""

import json
import os
import select
import sys
import time
from contextlib import suppress

import link

LOOK_S = 0.005
STALL_S = 0.05


def obey(peer, order):
    session, now = peer.captureAppSessionState(), peer.clock().micros()
    if order == "stop":
        session.setIsPlaying(False, now)
    else:
        session.setTempo(float(order), now)
    peer.commitAppSessionState(session)


def view(peer, quantum):
    session, clock = peer.captureAppSessionState(), peer.clock()
    ahead_s = min(-time.monotonic() + clock.micros() / 1e6 for _ in range(3))
    now = clock.micros()
    return {
        "monotonic_s": now / 1e6 - ahead_s,
        "phase": session.phaseAtTime(now, quantum),
        "bpm": session.tempo(),
        "playing": session.isPlaying(),
        "since_s": session.timeForIsPlaying() / 1e6 - ahead_s,
    }, session.timeAtBeat(0, quantum)


def main(bpm, quantum):
    with suppress(PermissionError):
        os.nice(-15)  # as a DAW would be
    peer = link.Link(bpm)
    peer.startStopSyncEnabled = peer.enabled = True
    printed, looked_s = None, time.monotonic()
    while True:
        if select.select([sys.stdin], (), (), LOOK_S)[0]:
            if not (orders := os.read(sys.stdin.fileno(), 1024)):
                return
            for order in orders.decode().split():
                obey(peer, order)
        seen, origin = view(peer, quantum)
        gap_s, looked_s = seen["monotonic_s"] - looked_s, seen["monotonic_s"]
        seen["stalled_s"] = gap_s if gap_s > STALL_S else 0
        gist = origin, seen["bpm"], seen["playing"], round(seen["since_s"], 3)
        if gist != printed or seen["stalled_s"]:
            print(json.dumps(seen), flush=True)
            printed = gist


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
