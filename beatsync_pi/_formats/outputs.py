"""Writing a file so that it is either whole or not there, and never over an input."""

import io
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO, TextIO

from beatsync_pi._engine.errors import UserError


def refuse_overwriting(inputs: Iterable[Path], outputs: Iterable[Path]) -> None:
    """Raises if an output is an input or another output, under any name."""
    read = {file_identity(path) for path in inputs}
    written = set()
    for path in outputs:
        identity = file_identity(path)
        if identity in read:
            raise UserError(f"will not write over {path}: it is an input")
        if identity in written and not _is_stream(path):
            raise UserError(f"{path} is named for two outputs")
        written.add(identity)


@contextmanager
def binary_output(path: Path) -> Iterator[BinaryIO]:
    """The file takes its name only if the block ends well. A pipe or device is written directly."""
    target = Path(os.path.realpath(path))
    draft = None if _is_stream(path) else target.parent / f".beatsync-{os.urandom(6).hex()}.part"
    with blaming(path):
        if draft and target.exists():
            target.open("ab").close()  # a rename would not notice a folder or a read-only file
        file = io.BufferedWriter(_BlamingFile(draft or path, path))
    try:
        yield file
        with blaming(path):
            file.close()
            if draft:
                if target.exists():
                    draft.chmod(target.stat().st_mode)
                draft.replace(target)
    finally:
        with suppress(OSError, UserError):
            file.close()
        if draft:
            draft.unlink(missing_ok=True)


@contextmanager
def text_output(path: Path) -> Iterator[TextIO]:
    with binary_output(path) as file:
        text = io.TextIOWrapper(file, encoding="utf-8", newline="\n")
        yield text
        text.flush()


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Turns a failure to write into a line that names `path`."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise UserError(f"cannot write {path}: {error.strerror}") from None


class _BlamingFile(io.FileIO):
    """With several outputs open, only the file itself knows whose disk is full."""

    def __init__(self, path: Path, shown_as: Path) -> None:
        super().__init__(path, "w")
        self._shown_as = shown_as

    def write(self, data: Any, /) -> int:
        with blaming(self._shown_as):
            return super().write(data)


def _is_stream(path: Path) -> bool:
    with suppress(OSError):
        return path.is_fifo() or path.is_char_device()
    return False


def file_identity(path: Path) -> tuple[int, int] | str:
    """The same for every name of one file."""
    try:
        status = path.stat()
    except OSError:
        return os.path.realpath(path)
    return status.st_dev, status.st_ino
