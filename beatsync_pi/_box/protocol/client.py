"""The connecting end."""

import select
import socket
from pathlib import Path
from typing import Generic, Self, TypeVar

from beatsync_pi._engine.errors import UserError

from .codec import MAX_LINE_BYTES, Codec, LineBuffer
from .messages import REPORTS, REQUESTS, Report, Request
from .runtime import engine_socket

_PATIENCE_S = 2.0

Sent = TypeVar("Sent")
Received = TypeVar("Received")


class Client(Generic[Sent, Received]):
    """It can be given to `select`. Once the server has gone, its calls raise ConnectionError."""

    def __init__(self, path: Path, sent: Codec[Sent], received: Codec[Received]) -> None:
        self._sent, self._received = sent, received
        self._lines = LineBuffer()
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.settimeout(_PATIENCE_S)
        try:
            self._socket.connect(str(path))
        except OSError as error:
            self.close()
            if isinstance(error, FileNotFoundError | ConnectionRefusedError):
                raise UserError(f"beatsync is not running (nothing listens on {path})") from None
            raise UserError(f"cannot connect to {path}: {error.strerror or error}") from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._socket.close()

    def fileno(self) -> int:
        return self._socket.fileno()

    def send(self, message: Sent) -> None:
        try:
            self._socket.sendall(self._sent.encode(message))
        except TimeoutError:
            raise ConnectionAbortedError("beatsync does not answer") from None

    def receive(self, timeout_s: float = 0.0) -> list[Received]:
        """The messages that have come, after waiting at most `timeout_s` for some."""
        if not select.select([self], [], [], timeout_s)[0]:
            return []
        if not (data := self._socket.recv(8 * MAX_LINE_BYTES)):
            raise ConnectionResetError("beatsync has stopped")
        return [self._received.decode(line) for line in self._lines.feed(data)]


def connect_to_engine() -> Client[Request, Report]:
    return Client(engine_socket(), REQUESTS, REPORTS)
