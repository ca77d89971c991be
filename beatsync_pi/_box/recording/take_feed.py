"""The way from the engine to the process that writes takes. Nothing here waits until `close`."""

import os
import signal
import socket
import sys
import time
from collections import deque
from contextlib import suppress
from pathlib import Path

from beatsync_pi._box.system.child import Child

AUDIO_BACKLOG_BYTES = 2_000_000  # five seconds of audio; past it only the rest is passed
BACKLOG_BYTES = 3_000_000

_SILENT_S = 120.0  # a slow card catches up with nothing lost, so the writer is given long
_SOCKET_BYTES = 1_000_000  # asked for; the system may grant less
_ANSWERS_BYTES = 4096
_FINISHING_S = 2.5
_NO_WRITER = "Takes are not kept: writer stopped"


class TakeFeed:
    """As it stands it takes everything and keeps nothing."""

    fault: str | None = None
    wants_audio = False

    def send(self, batch: bytes) -> bool:
        """False if this batch is lost, and perhaps some before it."""
        return True

    def tend(self, now_s: float) -> None:
        pass


class WriterFeed(TakeFeed):
    def __init__(self, folder: Path, with_audio: bool) -> None:
        self._with_audio = self.wants_audio = with_audio
        self._backlog: deque[memoryview] = deque()
        self._backlog_bytes = 0
        self._lost = False
        self._ours, self._theirs = _socket_pair()
        command = [
            sys.executable,
            "-P",
            "-m",
            "beatsync_pi._box.recording.writer_process",
            str(folder),
        ]
        files = [(os.POSIX_SPAWN_DUP2, self._theirs.fileno(), 1)]
        self.child = Child(command, _SILENT_S, file_actions=files, on_death=self._start_afresh)

    def send(self, batch: bytes) -> bool:
        lost, self._lost = self._lost or self._backlog_bytes > BACKLOG_BYTES, False
        if batch and not lost:
            self._backlog.append(memoryview(batch))
            self._backlog_bytes += len(batch)
            self._push()
        return not lost

    def tend(self, now_s: float) -> None:
        self.child.tend(now_s)
        self._push()
        with suppress(OSError):
            if answers := self._ours.recv(_ANSWERS_BYTES).splitlines():
                self.fault = answers[-1].decode() or None
                self.child.heard(now_s)

    def close(self) -> None:
        """Gives the writer a moment to finish."""
        give_up_s = time.monotonic() + _FINISHING_S
        self._theirs.close()
        with suppress(OSError, ValueError), self._ours:
            for batch in self._backlog:
                self._ours.settimeout(give_up_s - time.monotonic())
                self._ours.sendall(batch)
            self._ours.shutdown(socket.SHUT_WR)
            self._ours.settimeout(give_up_s - time.monotonic())
            while self._ours.recv(_ANSWERS_BYTES):
                self._ours.settimeout(give_up_s - time.monotonic())
        if self.child.pid:  # it has finished, or is stuck; and it ignores SIGTERM
            os.kill(self.child.pid, signal.SIGKILL)
        self.child.close()

    def _push(self) -> None:
        with suppress(OSError):
            while self._backlog:
                sent = self._ours.send(self._backlog[0])
                self._backlog_bytes -= sent
                if rest := self._backlog.popleft()[sent:]:
                    self._backlog.appendleft(rest)
        self.wants_audio = self._with_audio and self._backlog_bytes < AUDIO_BACKLOG_BYTES

    def _start_afresh(self) -> None:
        """The old socket may hold half a batch, which the next writer must not meet."""
        with suppress(OSError):  # short of memory or files: if it does, it too is replaced
            ours, theirs = _socket_pair()
            with theirs:
                os.dup2(theirs.fileno(), self._theirs.fileno(), inheritable=False)
            self._ours.close()
            self._ours = ours
        self._backlog.clear()
        self._backlog_bytes, self._lost, self.fault = 0, True, _NO_WRITER


def _socket_pair() -> tuple[socket.socket, socket.socket]:
    ours, theirs = socket.socketpair()
    ours.setblocking(False)
    ours.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SOCKET_BYTES)
    return ours, theirs
