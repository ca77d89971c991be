"""The thread that draws, so that no press waits for a frame to cross the I2C bus."""

import threading
from collections.abc import Callable
from functools import lru_cache

from beatsync_pi._box.panel.status import BoxStatus

from .oled import Oled
from .page_turner import PageTurner
from .screens import draw

FRAME_GAP_S = 0.02
_PATIENCE_S = 1.0


class Painter:
    def __init__(self, oled: Oled, clock: Callable[[], float]) -> None:
        self._oled, self._clock = oled, clock
        self._latest: tuple[BoxStatus, bool] | None = None
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._keep_painting, name="oled", daemon=True)
        self._thread.start()

    def show(self, status: BoxStatus, dimmed: bool) -> None:
        """Returns at once. If the bus is slow, only the latest status is drawn."""
        self._latest = status, dimmed

    def faults(self) -> list[str]:
        return ["No display"] if self._oled.failed or not self._thread.is_alive() else []

    def close(self) -> None:
        self._closing.set()
        self._thread.join(_PATIENCE_S)  # a hung bus must not keep the process alive

    def _keep_painting(self) -> None:
        draw_if_new, turner = lru_cache(maxsize=1)(draw), PageTurner()
        try:
            while not self._closing.wait(FRAME_GAP_S):
                if latest := self._latest:
                    (status, dimmed), now_s = latest, self._clock()
                    self._oled.show(draw_if_new(status, turner.page(status, now_s)), dimmed, now_s)
        finally:
            self._oled.close()
