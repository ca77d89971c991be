"""What the engine writes as it plays. A log that cannot be written never stops the clock."""

import io
import os
import select
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.logs import WireLog
from beatsync_pi._formats.outputs import binary_output

_MOST_WAITING_BYTES = 4_000_000  # about an hour of clock
_PIECE_BYTES = 4096


def log_if_possible(line: str) -> None:
    """Drops the line if the terminal has gone or is paused, or nobody empties the pipe."""
    with suppress(OSError):
        if sys.stderr and select.select((), [sys.stderr], (), 0)[1]:
            print(line, file=sys.stderr, flush=True)


@contextmanager
def patient_wire(path: Path) -> Iterator[WireLog]:
    """Only `cat` waits for the disk. A failure is raised at the end, and leaves no file."""
    with (
        binary_output(path) as file,
        subprocess.Popen(
            ["cat"], stdin=subprocess.PIPE, stdout=file, stderr=subprocess.DEVNULL, process_group=0
        ) as cat,
    ):
        assert cat.stdin
        text = _PatientText(cat.stdin.fileno())
        yield WireLog(text)
        os.set_blocking(cat.stdin.fileno(), True)
        cat.communicate(bytes(text.waiting))
        if cat.returncode or text.overflowed:
            raise UserError(f"cannot write {path}: the disk is full, failing or too slow")


class _PatientText(io.StringIO):
    def __init__(self, pipe: int) -> None:
        os.set_blocking(pipe, False)
        self._pipe = pipe
        self.waiting = bytearray()
        self.overflowed = False

    def write(self, text: str) -> int:
        self.overflowed |= len(self.waiting) > _MOST_WAITING_BYTES
        if not self.overflowed:
            self.waiting += text.encode()
            if len(self.waiting) >= _PIECE_BYTES:
                with suppress(OSError):
                    del self.waiting[: os.write(self._pipe, self.waiting[:_PIECE_BYTES])]
        return len(text)
