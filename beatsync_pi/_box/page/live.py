"""The box's status and screen, as lines of JSON. Nothing is asked or drawn until somebody looks."""

import json
import math
import threading
import time
from base64 import b64encode
from collections.abc import Iterator
from functools import lru_cache
from http import HTTPStatus

from bottle import HTTPError, response

from beatsync_pi._box.panel.control import Action, Order, PanelReply, PanelRequest
from beatsync_pi._box.panel.display.page_turner import PageTurner
from beatsync_pi._box.panel.status import BoxStatus
from beatsync_pi._box.protocol import Client, to_plain

from .http_server import MOST_VIEWERS
from .panel_client import TIMEOUT_S, EngineDownError, connect, exchange

FRAME_S = 0.05  # as often as the engine reports
STILL_FRAME_S = 0.5  # an unchanged frame is still sent, so that each end knows the other is there

Frame = dict[str, object]


class FramePoller:
    """Asks the panel once a frame, for all viewers."""

    def __init__(self) -> None:
        self._panel: Client[PanelRequest, PanelReply] | None = None
        self._frame: Frame = {}
        self._turner = PageTurner()
        self._due_s = -math.inf
        self._lock = threading.Lock()

    def next_frame(self) -> Frame:
        time.sleep(max(self._due_s - time.monotonic(), 0))
        with self._lock:
            if (now_s := time.monotonic()) >= self._due_s:
                self._frame = self._poll(now_s)
                self._due_s = now_s + (FRAME_S if self._panel else STILL_FRAME_S)
            return self._frame

    def close(self) -> None:
        panel, self._panel = self._panel, None
        if panel:
            panel.close()

    def _poll(self, now_s: float) -> Frame:
        try:
            self._panel = self._panel or connect()
            status = exchange(self._panel, Order(Action.STATUS), TIMEOUT_S)
        except EngineDownError:
            self.close()
            return {"status": None, "screen": None}
        assert isinstance(status, BoxStatus)
        return _drawn(status, self._turner.page(status, now_s))


@lru_cache(maxsize=1)
def _drawn(status: BoxStatus, page: int) -> Frame:
    """The screen has a bit for each pixel, row by row, the leftmost in the highest bit."""
    from beatsync_pi._box.panel.display.screens import draw  # with Pillow

    return {"status": to_plain(status), "screen": b64encode(draw(status, page).tobytes()).decode()}


class LiveStream:
    """For one interface, which has threads for only so many viewers."""

    def __init__(self, poller: FramePoller) -> None:
        self._poller = poller
        self._slots = threading.BoundedSemaphore(MOST_VIEWERS)

    def stream(self) -> Iterator[bytes]:
        if not self._slots.acquire(blocking=False):
            cause = f"the page is already open {MOST_VIEWERS} times"
            raise HTTPError(HTTPStatus.SERVICE_UNAVAILABLE, cause)
        response.content_type = "application/x-ndjson"
        return self._lines()

    def _lines(self) -> Iterator[bytes]:
        """Bottle takes the first line at once, and waitress closes this however the stream ends."""
        sent, due_s = None, -math.inf
        try:
            while True:
                frame, now_s = self._poller.next_frame(), time.monotonic()
                if frame != sent or now_s >= due_s:
                    sent, due_s = frame, now_s + STILL_FRAME_S
                    yield json.dumps({"now_s": now_s, **frame}).encode() + b"\n"
        finally:
            self._slots.release()
