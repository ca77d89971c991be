"""A process that is started again whenever it dies or falls silent. Nothing here waits for it."""

import math
import os
import signal
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from . import real_time as scheduling

FIRST_WORD_S = 30.0  # Python starts slowly on a small Pi that is still booting
_SOONEST_RESTART_S, _LATEST_RESTART_S = 0.5, 8.0
_LEAVING_S = 2.0


class Child:
    def __init__(
        self,
        command: Sequence[str],
        silent_s: float,
        real_time: bool = False,
        file_actions: Sequence[tuple[Any, ...]] = (),
        environment: Mapping[str, str] = os.environ,
        on_death: Callable[[], None] = lambda: None,
    ) -> None:
        self._command = command
        self._silent_s = silent_s
        self._real_time = real_time
        self._file_actions = [(os.POSIX_SPAWN_OPEN, 0, os.devnull, os.O_RDONLY, 0), *file_actions]
        self._environment = dict(environment)
        self._on_death = on_death
        self.pid: int | None = None
        self._overdue_s = math.inf
        self._may_start_s = -math.inf
        self._restart_s = _SOONEST_RESTART_S

    def heard(self, now_s: float) -> None:
        self._overdue_s = now_s + self._silent_s
        self._restart_s = _SOONEST_RESTART_S

    def tend(self, now_s: float) -> None:
        if self.pid is not None and self._has_ended(self.pid):
            self.pid = None
            self._on_death()
        if self.pid is None and now_s >= self._may_start_s:
            self._start(now_s)
        elif self.pid is not None and now_s > self._overdue_s:
            os.kill(self.pid, signal.SIGKILL)

    def close(self) -> None:
        if self.pid is None:
            return
        pid, self.pid = self.pid, None
        for ending in (signal.SIGTERM, signal.SIGKILL):
            os.kill(pid, ending)
            give_up_s = time.monotonic() + _LEAVING_S
            while time.monotonic() < give_up_s:
                if self._has_ended(pid):
                    return
                time.sleep(0.01)

    def _start(self, now_s: float) -> None:
        self._may_start_s = now_s + self._restart_s
        self._restart_s = min(2 * self._restart_s, _LATEST_RESTART_S)
        self._overdue_s = now_s + FIRST_WORD_S
        with suppress(OSError):  # short of memory or processes; there will be another try
            # Unlike a fork, this copies nothing, and leaves no page to fault on the next write.
            self.pid = os.posix_spawn(
                self._command[0],
                list(self._command),
                self._environment,
                file_actions=self._file_actions,
                setpgroup=0,  # Ctrl-C is for the engine, which ends its children in order
                **scheduling.while_spawning(),
            )
            if not self._real_time:
                scheduling.demote(self.pid)

    @staticmethod
    def _has_ended(pid: int) -> bool:
        return os.waitpid(pid, os.WNOHANG)[0] == pid
