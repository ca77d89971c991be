"""Asks the system never to keep the engine waiting."""

import ctypes
import gc
import os
import resource
import sys
from contextlib import suppress
from typing import Any

PRIORITY = 45  # below the kernel's interrupt threads, which bring the audio and take the MIDI
_PANEL_NICENESS = -10  # a footswitch comes before whatever else is running

_MCL_CURRENT, _MCL_FUTURE, _MCL_ONFAULT = 1, 2, 4


def enter() -> list[str]:
    """Returns a warning for each thing that was not allowed."""
    # All that exists now lives for the whole run. What is made later is freed by its count.
    gc.collect()
    gc.freeze()
    warnings = []
    if not _raise_priority():
        warnings.append(f"no real-time priority (rtprio {PRIORITY}), so ticks may be late")
    if not _lock_memory():
        warnings.append("memory is not locked (memlock unlimited), so ticks may be late")
    return warnings


def while_spawning() -> dict[str, Any]:
    """Arguments for posix_spawn, which stops the engine until the child is loaded.

    At an ordinary priority the child might wait for a busy processor, and the engine with it.
    """
    if sys.platform == "linux" and os.sched_getscheduler(0) == os.SCHED_FIFO:
        below_ours = max(os.sched_getparam(0).sched_priority - 1, 1)
        return {"scheduler": (os.SCHED_FIFO, os.sched_param(below_ours))}
    return {}


def demote(pid: int) -> None:
    if sys.platform == "linux" and os.sched_getscheduler(0) == os.SCHED_FIFO:
        os.sched_setscheduler(pid, os.SCHED_OTHER, os.sched_param(0))
    with suppress(PermissionError):
        os.setpriority(os.PRIO_PROCESS, pid, _PANEL_NICENESS)


def _raise_priority() -> bool:
    if sys.platform != "linux":
        return False
    try:
        os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(PRIORITY))
    except OSError:
        return False
    return True


def _lock_memory() -> bool:
    # Under a limit, locking future pages would make an allocation fail in the middle of a song.
    limited = resource.getrlimit(resource.RLIMIT_MEMLOCK)[0] != resource.RLIM_INFINITY
    flags = _MCL_CURRENT | _MCL_ONFAULT | (0 if limited else _MCL_FUTURE)
    return sys.platform == "linux" and not ctypes.CDLL(None).mlockall(flags)
