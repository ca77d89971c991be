"""Runs a `beatsync` command in a process of its own: one at a time, and behind all else."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from beatsync_pi._engine.errors import UserError

LONGEST_S = 300  # for each take
_CHECK_INTERVAL_S = 0.5
_LOWEST_PRIORITY = 19
_FIRST_TO_BE_KILLED = "1000"


class BusyError(UserError):
    pass


class Background:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._work = ""
        self._child: subprocess.Popen[str] | None = None

    def close(self) -> None:
        if child := self._child:
            child.kill()

    @contextmanager
    def turn(self, work: str) -> Iterator[Path]:
        """Gives a scratch folder. Meanwhile others are refused, with `work` as the reason."""
        if not self._lock.acquire(blocking=False):
            raise BusyError(self._work)
        try:
            self._work = work
            with tempfile.TemporaryDirectory() as scratch:
                yield Path(scratch)
        finally:
            self._lock.release()

    def run(
        self, arguments: Sequence[str], takes: int = 1, check: Callable[[], None] = lambda: None
    ) -> list[str]:
        """Returns the lines that it printed. It is ended as soon as `check` raises."""
        deadline_s = time.monotonic() + takes * LONGEST_S
        with subprocess.Popen(
            [sys.executable, "-P", "-m", "beatsync_pi", *arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            errors="replace",
        ) as child:
            self._child = child
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, child.pid, _LOWEST_PRIORITY)
                Path(f"/proc/{child.pid}/oom_score_adj").write_text(_FIRST_TO_BE_KILLED)
            try:
                printed, complaints = _await(child, deadline_s, check)
            finally:
                child.kill()
        if child.returncode:
            last = complaints.splitlines()[-1] if complaints else f"{arguments[0]} failed"
            raise UserError(last.removeprefix("beatsync: "))
        return printed.splitlines()


def _await(
    child: subprocess.Popen[str], deadline_s: float, check: Callable[[], None]
) -> tuple[str, str]:
    while time.monotonic() < deadline_s:
        with suppress(subprocess.TimeoutExpired):
            return child.communicate(timeout=_CHECK_INTERVAL_S)
        check()
    raise UserError("that take is too long for the box: download it")
