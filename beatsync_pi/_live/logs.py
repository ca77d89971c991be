"""What the engine writes as it plays. A log that cannot be written never stops the clock."""

import select
import sys
from collections.abc import Callable
from contextlib import suppress

import mido

from .._errors import UserError


def log_if_possible(line: str) -> None:
    """Drops the line if the terminal has gone or is paused, or nobody empties the pipe."""
    with suppress(OSError):
        if sys.stderr and select.select((), [sys.stderr], (), 0)[1]:
            print(line, file=sys.stderr, flush=True)


class ForgivingWire:
    """Gives up at the first failure, such as a full disk, and keeps it for the end."""

    def __init__(self, write: Callable[[float, mido.Message], None]) -> None:
        self._write = write
        self._failure: UserError | None = None

    def __call__(self, seconds: float, message: mido.Message) -> None:
        if self._failure is None:
            try:
                self._write(seconds, message)
            except UserError as failure:
                self._failure = failure

    def raise_failure(self) -> None:
        if self._failure:
            raise self._failure
