"""A DAW's part in Link, as a process. Start it only in a namespace: it multicasts everywhere.

It takes a tempo, "play" or "stop" a line, and prints each view that it has of the session.
"""

import json
import os
import select
import sys
import time
from contextlib import suppress

import link

LOOK_S = 0.002


def obey(peer, order):
    session, now = peer.captureAppSessionState(), peer.clock().micros()
    if order in ("play", "stop"):
        session.setIsPlaying(order == "play", now)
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
        "peers": peer.numPeers(),
    }, session.timeAtBeat(0, quantum)


def main(bpm, quantum):
    with suppress(PermissionError):
        os.nice(-15)  # as a DAW would be
    peer = link.Link(bpm)
    peer.startStopSyncEnabled = peer.enabled = True
    printed = None
    while True:
        if select.select([sys.stdin], (), (), LOOK_S)[0]:
            if not (orders := os.read(sys.stdin.fileno(), 1024)):
                return
            for order in orders.decode().split():
                obey(peer, order)
        seen, origin = view(peer, quantum)
        gist = origin, seen["bpm"], seen["playing"], round(seen["since_s"], 3), seen["peers"]
        if gist != printed:
            print(json.dumps(seen), flush=True)
            printed = gist


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
