"""The page's server in this process, and behind it the real panel and core on a virtual clock."""

import http.client
import json
import select
import threading
import time
from functools import partial
from typing import NamedTuple

from support.system import PATIENCE_S

from beatsync_pi._box.panel.control import ANSWERS, ORDERS, panel_socket
from beatsync_pi._box.panel.orders import obey
from beatsync_pi._box.protocol import Server

PIN = "073519"
FORM = "Verse, 8 bars\nChorus, 4 bars"


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


class Visitor:
    """Asks as the page's own script does, unless it is given other headers."""

    def __init__(self, port, address="127.0.0.1"):
        self.port, self.address, self.headers = port, address, {}

    def open(self, path, body=None, method=None, **headers):
        host = headers.get("Host", f"{self.address}:{self.port}")
        usual = {"Origin": f"http://{host}", "Content-Type": "application/json"}
        headers = (usual if body is not None else {}) | self.headers | headers
        connection = http.client.HTTPConnection(self.address, self.port, timeout=PATIENCE_S)
        connection.request(
            method or ("GET" if body is None else "POST"),
            path,
            json.dumps(body) if isinstance(body, dict) else body,
            {name: value for name, value in headers.items() if value is not None},
        )
        response = connection.getresponse()
        connection.sock = None  # the response has it now, and closes it
        return response

    def ask(self, path, body=None, method=None, **headers):
        with self.open(path, body, method, **headers) as response:
            return Reply(response.status, response.headers, response.read())

    def edit(self, path, **body):
        """Against the set list as it is now."""
        return self.ask(path, {"revision": self.ask("/api/set-list").json["revision"], **body})

    def frame_once(self, is_so):
        deadline_s = time.monotonic() + PATIENCE_S
        with self.open("/api/live", {}) as stream:
            while not is_so(frame := json.loads(stream.readline())):
                assert time.monotonic() < deadline_s, frame
        return frame


class ServedPedalboard:
    """Answers on the panel's socket. Time passes only in `wait`."""

    def __init__(self, board):
        self.board, self.messages = board, []
        self._server = Server(panel_socket(), ORDERS, ANSWERS)
        self._lock, self._closing = threading.Lock(), False
        self._thread = threading.Thread(target=self._serve)
        self._thread.start()

    def do(self, action):
        with self._lock:
            action(self.board)

    def wait(self, seconds):
        self.do(lambda board: board.wait(seconds))

    def close(self):
        self._closing = True
        self._thread.join()
        self._server.close()

    def _serve(self):
        while not self._closing:
            ready = select.select(self._server.sockets, [], [], 0.02)[0]
            with self._lock:
                for peer, message in self._server.serve(ready):
                    if hasattr(message, "monotonic_s"):  # onto the virtual clock
                        self.messages.append(message)
                        message = type(message)(message.switch, message.phase, self.board.now_s)
                    obey(self.board.panel, message, partial(self._server.send, [peer]))
