"""Where takes are kept, and what they are called. Their order is their number, never a date."""

import os
import re
from contextlib import suppress
from pathlib import Path

from .._errors import UserError
from .._files.inputs import Kind, kind_of

TAKES_VARIABLE = "BEATSYNC_TAKES"

_NAME = re.compile(r"([0-9]{5,12})( .*)?\.take")
_UNSAFE = '/\\:*?"<>|'  # on some system that a take may be copied to
_LONGEST_TITLE_BYTES = 80


def takes_folder() -> Path:
    if chosen := os.environ.get(TAKES_VARIABLE):
        return Path(chosen)
    data = os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share")  # noqa: PTH111
    return Path(data, "beatsync", "takes")


def file_name(number: int, song_name: str) -> str:
    safe = "".join(
        each if each.isprintable() and each not in _UNSAFE else " " for each in song_name
    )
    title = safe.encode()[:_LONGEST_TITLE_BYTES].decode(errors="ignore").split()
    return " ".join([f"{number:05}", *title]).rstrip(". ") + ".take"


def audio_path(take: Path) -> Path:
    return take.with_suffix(".wav")


def numbered_files(folder: Path) -> list[tuple[int, Path]]:
    """All that are named as a take is, the oldest first."""
    names = filter(None, (_NAME.fullmatch(path.name) for path in folder.iterdir()))
    return sorted((int(name[1]), folder / name[0]) for name in names)


def is_take(path: Path) -> bool:
    with suppress(UserError, OSError):
        return not path.is_symlink() and kind_of(path) is Kind.TAKE
    return False


def size_bytes(take: Path) -> int:
    """With its audio."""
    total = 0
    for path in (take, audio_path(take)):
        with suppress(OSError):
            total += path.lstat().st_size
    return total
