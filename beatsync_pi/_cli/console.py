"""Writing to the terminal."""

import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

_QUIET_S = 2.0  # work that ends sooner shows no progress
_TERMINAL_INTERVAL_S = 0.2
_LOG_INTERVAL_S = 10.0
_CLEAR_LINE = "\r\x1b[K"


def printable(text: str) -> str:
    """A file's name may hold line breaks, terminal escapes or bytes that are not text."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def print_line(text: str) -> None:
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    print(printable(text).encode(encoding, "backslashreplace").decode(encoding), flush=True)


def print_rows(rows: Mapping[str, str]) -> None:
    width = max(map(len, rows))
    for name, value in rows.items():
        print_line(f"{name:{width}}  {value}")


@contextmanager
def replay_progress(
    duration_s: float, clock: Callable[[], float] = time.monotonic
) -> Iterator[Callable[[float], None]]:
    """Gives a function to call with the seconds replayed so far. A duration of 0 is unknown."""
    terminal = sys.stderr.isatty()
    due = clock() + _QUIET_S

    def show(done_s: float) -> None:
        nonlocal due
        if (now := clock()) < due:
            return
        due = now + (_TERMINAL_INTERVAL_S if terminal else _LOG_INTERVAL_S)
        share = f" ({min(done_s / duration_s, 1):.0%})" if duration_s else ""
        line = f"Replayed {done_s / 60:.0f} min{share}"
        print(_CLEAR_LINE + line if terminal else line + "\n", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if terminal:
            print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)
