"""One listening socket, with a server of its own: a crowd on Wi-Fi cannot block the cable."""

import copy
import socket
import threading
from typing import Any, cast
from wsgiref.types import WSGIApplication

from waitress import wasyncore
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import create_server

from .pin_lock import PinLock, token_in

MOST_VIEWERS = 6  # of the live stream, each of whom keeps a thread
LARGEST_BODY_KB = 256
UPLOAD_PATH = "/api/chart-upload"
LARGEST_UPLOAD_KB = 2700  # the largest chart file, in base64
LARGEST_HEADERS_KB = 16
MOST_CONNECTIONS = 48
IDLE_S = 15
_OTHER_THREADS = 4  # a check may keep one, and so may a report or learning
_BUFFERED_BYTES = 2**16
_TICK_S = 2


def _channel_class(pin_lock: PinLock | None) -> type[HTTPChannel]:
    """Waitress has one limit for all bodies, and buffers each before any route can ask for the PIN.
    So the limit is raised as the headers are read, for an upload by somebody who is logged in."""

    class Parser(HTTPRequestParser):
        path: str

        def parse_header(self, header_plus: bytes) -> None:
            super().parse_header(header_plus)
            token = token_in(self.headers.get("COOKIE", ""))
            if self.path == UPLOAD_PATH and (pin_lock is None or pin_lock.admits(token)):
                self.adj = copy.copy(self.adj)
                self.adj.max_request_body_size = LARGEST_UPLOAD_KB * 1024

    class Channel(HTTPChannel):
        parser_class = Parser

    return Channel


class HttpServer:
    def __init__(
        self, listener: socket.socket, application: WSGIApplication, pin_lock: PinLock | None = None
    ) -> None:
        self._channels: dict[int, Any] = {}
        self._server: Any = create_server(
            application,
            self._channels,
            sockets=[listener],
            threads=MOST_VIEWERS + _OTHER_THREADS,
            connection_limit=MOST_CONNECTIONS,
            backlog=MOST_CONNECTIONS,
            channel_timeout=IDLE_S,
            cleanup_interval=_TICK_S,
            max_request_body_size=LARGEST_BODY_KB * 1024,
            max_request_header_size=LARGEST_HEADERS_KB * 1024,
            outbuf_high_watermark=_BUFFERED_BYTES,
            log_socket_errors=False,
            ident="BeatSync",
        )
        cast(Any, self._server).channel_class = _channel_class(pin_lock)
        self._closing = False
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def close(self) -> None:
        """Also cuts off whoever is connected."""
        self._server.trigger.pull_trigger(self._note_closing)
        self._thread.join()
        # Not in the thread, which could close the trigger while it is still being pulled above.
        for channel in list(self._server.active_channels.values()):
            channel.handle_close()
        self._server.task_dispatcher.shutdown(timeout=_TICK_S)
        wasyncore.close_all(self._channels)

    def _note_closing(self) -> None:
        self._closing = True

    def _serve(self) -> None:
        while not self._closing:
            wasyncore.loop(_TICK_S, use_poll=True, map=self._channels, count=1)
