"""Runs `beatsync report`: one at a time, and behind everything else on the box."""

import os
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

from beatsync_pi._engine.errors import UserError

EXPORTS = {  # by flag, how the file's name ends
    "html": ".html",
    "tempo-map": " tempo map.mid",
    "midi": " drums.mid",
    "musicxml": ".musicxml",
}
LONGEST_S = 300
_LOWEST_PRIORITY = 19
_FIRST_TO_BE_KILLED = "1000"


class ReportBusyError(UserError):
    pass


class ReportRunner:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._child: subprocess.Popen[str] | None = None
        self._latest: dict[tuple[Path, str], bytes] = {}  # never more than one

    def close(self) -> None:
        if child := self._child:
            child.kill()

    def latest(self, take: Path, kind: str) -> bytes | None:
        return self._latest.get((take, kind))

    def make(self, take: Path, kind: str) -> None:
        if not self._lock.acquire(blocking=False):
            raise ReportBusyError("another report is being made")
        try:
            with tempfile.TemporaryDirectory() as scratch:
                output = Path(scratch, "report" + EXPORTS[kind])
                self._run("report", str(take.absolute()), f"--{kind}", str(output))
                self._latest = {(take, kind): output.read_bytes()}
        except OSError as error:
            raise UserError(f"cannot make the report: {error.strerror}") from None
        finally:
            self._lock.release()

    def _run(self, *arguments: str) -> None:
        with subprocess.Popen(
            [sys.executable, "-P", "-m", "beatsync_pi", *arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            errors="replace",
        ) as child:
            self._child = child
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, child.pid, _LOWEST_PRIORITY)
                Path(f"/proc/{child.pid}/oom_score_adj").write_text(_FIRST_TO_BE_KILLED)
            try:
                said = child.communicate(timeout=LONGEST_S)[1].splitlines()
            except subprocess.TimeoutExpired:
                child.kill()
                raise UserError("that take is too long for the box: download it") from None
        if child.returncode:
            raise UserError(said[-1].removeprefix("beatsync: ") if said else "the report failed")
