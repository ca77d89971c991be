"""What passes between the engine and its Link helper."""

import socket
import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

TARGET = struct.Struct("5d")  # to the helper: a LinkTarget, its time on the monotonic clock
PEERS = struct.Struct("I")  # from the helper: how many there are
SILENT_S = 2.0  # a helper that says nothing for this long has hung


def waiting(connection: socket.socket, layout: struct.Struct) -> Iterator[tuple[Any, ...]]:
    """The packets that have come. Raises EOFError once the other end has gone."""
    with suppress(BlockingIOError):
        while packet := connection.recv(layout.size, socket.MSG_DONTWAIT):
            yield layout.unpack(packet)
        raise EOFError


def offer(connection: socket.socket, packet: bytes) -> None:
    """Each packet tells the whole state, so one that finds no room is not missed."""
    with suppress(BlockingIOError):
        connection.send(packet, socket.MSG_DONTWAIT)
