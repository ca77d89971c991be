"""The listening end. It never blocks, and does a bounded amount of work in each call."""

import fcntl
import socket
import stat
from collections import deque
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Generic, Self, TypeVar

from beatsync_pi._engine.errors import UserError

from .codec import MAX_LINE_BYTES, Codec, LineBuffer, ProtocolError
from .runtime import make_private

MAX_PEERS = 16
_READ_BYTES = 512  # a few messages or one long one, so that a flood is served a little at a time

Received = TypeVar("Received")
Sent = TypeVar("Sent")


class Peer:
    """One client. It can be given to `select`."""

    def __init__(self, connection: socket.socket) -> None:
        connection.setblocking(False)
        self._connection = connection
        self._lines = LineBuffer()
        self._unsent = b""
        self.fileno = connection.fileno
        self.close = connection.close

    def read_lines(self) -> list[bytes]:
        if not (waiting := self._connection.recv(MAX_LINE_BYTES, socket.MSG_PEEK)):
            raise ConnectionResetError
        first_line_bytes = waiting.find(b"\n") + 1 or len(waiting)
        return self._lines.feed(self._connection.recv(max(first_line_bytes, _READ_BYTES)))

    def write_line(self, line: bytes) -> None:
        """A client that does not keep up misses whole lines."""
        with suppress(OSError):  # if it has gone, reading will tell
            if self._unsent:
                self._unsent = self._unsent[self._connection.send(self._unsent) :]
            if not self._unsent:
                self._unsent = line[self._connection.send(line) :]


class Server(Generic[Received, Sent]):
    """Give `sockets` to `select`, and those that are readable to `serve`."""

    def __init__(self, path: Path, received: Codec[Received], sent: Codec[Sent]) -> None:
        self._received, self._sent = received, sent
        self.peers: deque[Peer] = deque()
        with ExitStack() as stack:
            try:
                self._listener = _listen(path, stack)
            except BlockingIOError:
                raise UserError(f"beatsync is already running (it has {path})") from None
            except OSError as error:
                raise UserError(f"cannot listen on {path}: {error.strerror or error}") from None
            self._release = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        while self.peers:
            self.peers.pop().close()
        self._release.close()

    @property
    def sockets(self) -> list[socket.socket | Peer]:
        return [self._listener, *self.peers]

    def serve(self, readable: Iterable[object]) -> list[tuple[Peer, Received]]:
        """A client that sends anything but messages is dropped."""
        messages: list[tuple[Peer, Received]] = []
        for ready in readable:
            if ready is self._listener:
                self._accept()
            elif isinstance(ready, Peer) and ready in self.peers:
                try:
                    messages += [(ready, self._received.decode(it)) for it in ready.read_lines()]
                except BlockingIOError:
                    pass
                except (OSError, ProtocolError):
                    self.peers.remove(ready)
                    ready.close()
        return messages

    def send(self, peers: Iterable[Peer], message: Sent) -> None:
        line = self._sent.encode(message)
        for peer in peers:
            peer.write_line(line)

    def _accept(self) -> None:
        with suppress(OSError):
            self.peers.append(Peer(self._listener.accept()[0]))
        if len(self.peers) > MAX_PEERS:  # the oldest, so that idle clients cannot lock others out
            self.peers.popleft().close()


def _listen(path: Path, stack: ExitStack) -> socket.socket:
    make_private(path.parent)
    # The kernel frees the lock however its holder ends, so a socket found here is a stale one.
    lock = stack.enter_context(path.with_suffix(".lock").open("a"))
    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    path.unlink(missing_ok=True)
    listener = stack.enter_context(socket.socket(socket.AF_UNIX))
    listener.bind(str(path))
    stack.callback(path.unlink, missing_ok=True)
    path.chmod(stat.S_IRUSR | stat.S_IWUSR)
    listener.setblocking(False)
    listener.listen()
    return listener
