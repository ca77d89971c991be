"""Where takes are kept, and what they are called. Their order is their number, never a date."""

import fcntl
import json
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.inputs import open_input

from .rows import LONGEST_HEADER_BYTES, MISTAKES

TAKES_VARIABLE = "BEATSYNC_TAKES"
KEPT_ENDING = " (kept).take"

_NAME = re.compile(r"([0-9]{5,7})( .*)?\.take")  # eight digits are somebody's date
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


def own_files(path: Path) -> list[Path]:
    """What the box may drop: a take under the name that it gave, and audio if that was asked for.

    The audio comes first, so that it is never left ownerless. Any version's take is known.
    """
    with suppress(UserError, OSError, *MISTAKES), open_input(path) as file:
        fields = json.loads(file.readline(LONGEST_HEADER_BYTES))
        number = int(path.stem.split()[0])
        is_as_named = path.name == file_name(number, fields["name"]) and not path.is_symlink()
        if "beatsync_take" in fields and is_as_named:
            has_audio = fields["channels"] and fields["settings"]["takes"]["audio"]
            return [audio_path(path), path] if has_audio else [path]
    return []


def size_bytes(paths: Iterable[Path]) -> int:
    total = 0
    for path in paths:
        with suppress(OSError):
            total += path.lstat().st_size
    return total


@contextmanager
def locked(folder: Path) -> Iterator[int]:
    """The writer shares the folder with the page, and with a second `beatsync run --input`."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield descriptor
    finally:
        os.close(descriptor)
