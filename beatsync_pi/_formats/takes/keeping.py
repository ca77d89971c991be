"""Keeping a take for good, and deleting one.

A kept take is one that has been renamed, so every release leaves it alone. The writer holds a lock
on the take that it is recording.
"""

import errno
import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager

from beatsync_pi._engine.errors import UserError

from .folder import KEPT_ENDING, audio_path, file_name, locked
from .listing import ListedTake

_NOT_ALLOWED = "; on a box that has only been updated, run provision.yml again"


def keep_take(take: ListedTake, kept: bool = True) -> None:
    """One that is no longer kept may be dropped for room, as any other."""
    if take.kept == kept:
        return
    name = file_name(take.number, take.name)
    path = take.path.with_name(name.removesuffix(".take") + KEPT_ENDING if kept else name)
    with _changing(take):
        if os.path.lexists(path) or os.path.lexists(audio_path(path)):
            raise UserError(f"there is already a take called {path.name}")
        take.path.rename(path)
        if take.audio:
            take.audio.rename(audio_path(path))


def delete_take(take: ListedTake) -> None:
    with _changing(take):
        if take.audio:  # first, so that it is never left ownerless
            take.audio.unlink(missing_ok=True)
        take.path.unlink()


@contextmanager
def _changing(take: ListedTake) -> Iterator[None]:
    try:
        with locked(take.path.parent) as folder, take.path.open("rb") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            yield
            os.fsync(folder)
    except BlockingIOError:
        raise UserError(f"take {take.number} is still being recorded") from None
    except OSError as error:
        # Older firmware lets the page write only to the settings.
        hint = _NOT_ALLOWED if error.errno == errno.EROFS else ""
        raise UserError(f"cannot change take {take.number}: {error.strerror}{hint}") from None
