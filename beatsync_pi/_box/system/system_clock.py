"""The only place where the engine reads the time or waits, so that tests can replace both."""

import select
import time
from collections.abc import Sequence
from typing import Any


class SystemClock:
    def now(self) -> float:
        return time.monotonic()

    def wait(self, files: Sequence[Any], timeout_s: float) -> list[Any]:
        """Returns those that can be read. Unlike poll and epoll, select counts microseconds."""
        return select.select(files, (), (), timeout_s)[0]

    def spin_until(self, monotonic_s: float) -> None:
        """For the last microseconds, which a sleep would overshoot."""
        while time.monotonic() <= monotonic_s:
            pass
