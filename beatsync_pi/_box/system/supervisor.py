"""Tells systemd that the box is ready, and that the engine still turns (see sd_notify(3))."""

import os
import socket
from contextlib import suppress


class Supervisor:
    """Only the loop may call this: fed from a thread, the watchdog would miss a stuck loop."""

    def __init__(self, address: str) -> None:
        self._address = "\0" + address[1:] if address.startswith("@") else address
        self._socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self._socket.setblocking(False)
        self._message = b"WATCHDOG=1"

    @classmethod
    def of_this_process(cls) -> "Supervisor | None":
        """The address is taken out of the environment, so that no child speaks for the engine."""
        address = os.environ.pop("NOTIFY_SOCKET", None)
        return cls(address) if address else None

    def note_ready(self) -> None:
        self._message = b"READY=1\nWATCHDOG=1"  # each time, so that a lost one does not matter

    def tend(self, now_s: float) -> None:
        with suppress(OSError):  # a busy systemd is no reason to hold up a tick
            self._socket.sendto(self._message, self._address)

    def close(self) -> None:
        self._socket.close()
