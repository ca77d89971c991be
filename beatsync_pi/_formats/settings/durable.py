"""Writing a small file so that a power cut at any moment leaves the old one or the new one."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


def write_durably(path: Path, content: bytes) -> None:
    target = Path(os.path.realpath(path))
    target.parent.mkdir(parents=True, exist_ok=True)
    with draft_of(target) as draft, draft.open("xb") as file:
        file.write(content)
        with suppress(OSError):  # there is no old file, or the card is FAT and has no modes
            draft.chmod(target.stat().st_mode)
        file.flush()
        os.fsync(file.fileno())


@contextmanager
def draft_of(target: Path) -> Iterator[Path]:
    """What the caller makes under this name takes the target's place."""
    draft = target.with_name(f".{target.name}.{os.urandom(4).hex()}.part")
    try:
        yield draft
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
    sync_folder(target.parent)


def sync_folder(path: Path) -> None:
    folder = os.open(path, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)
