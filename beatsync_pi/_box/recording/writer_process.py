"""The process that writes takes. Only it ever waits for the disk.

Standard output is a socket. The engine's batches come in on it, and a line goes back each second:
the fault, or nothing.
"""

import os
import signal
import socket
import sys
import time
from contextlib import suppress
from pathlib import Path

from .batch import TakeEnd, Unpacker
from .take_store import Quota, TakeStore
from .take_writer import TakeWriter

_ANSWER_INTERVAL_S = 1.0
_READ_BYTES = 1 << 20


def serve(engine: socket.socket, writer: TakeWriter) -> None:
    """Until the engine has gone, however it went."""
    unpacker = Unpacker()
    answer_due_s = 0.0
    engine.settimeout(_ANSWER_INTERVAL_S)
    while True:
        if time.monotonic() >= answer_due_s:
            answer_due_s = time.monotonic() + _ANSWER_INTERVAL_S
            with suppress(OSError):  # what it sent before it went is still to be read
                engine.send((writer.find_fault() or "").encode() + b"\n")
        try:
            data = engine.recv(_READ_BYTES)
        except TimeoutError:
            continue
        except ConnectionError:
            data = b""
        writer.write(unpacker.feed(data) if data else [TakeEnd(None)])
        if not data:
            return


def main() -> None:
    for number in (signal.SIGTERM, signal.SIGHUP):  # the engine gets them too, and ends the take
        signal.signal(number, signal.SIG_IGN)
    os.nice(max(-os.nice(0), 0))  # it was started at the panel's priority
    with socket.socket(fileno=sys.stdout.fileno()) as engine:
        serve(engine, TakeWriter(TakeStore(Path(sys.argv[1]), Quota())))


if __name__ == "__main__":
    main()
