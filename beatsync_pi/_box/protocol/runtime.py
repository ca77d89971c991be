"""Where the sockets live."""

import os
import stat
from pathlib import Path

from beatsync_pi._engine.errors import UserError

RUNTIME_VARIABLE = "BEATSYNC_RUNTIME_DIR"
_OF_THE_SERVICE = Path("/run/beatsync")


def runtime_directory() -> Path:
    if chosen := os.environ.get(RUNTIME_VARIABLE):
        return Path(chosen)
    if _OF_THE_SERVICE.is_dir():
        return _OF_THE_SERVICE
    if of_the_login := os.environ.get("XDG_RUNTIME_DIR"):
        return Path(of_the_login, "beatsync")
    return Path("/tmp", f"beatsync-{os.getuid()}")


def engine_socket() -> Path:
    return runtime_directory() / "engine.sock"


def make_private(directory: Path) -> None:
    """Creates it, or checks that nobody else could have put a socket there."""
    directory.mkdir(mode=stat.S_IRWXU, parents=True, exist_ok=True)
    status = directory.lstat()
    if status.st_uid != os.getuid() or status.st_mode & (stat.S_IWGRP | stat.S_IWOTH):
        raise UserError(
            f"{directory} is a link, or others can write to it; "
            f"set {RUNTIME_VARIABLE} to a folder of your own"
        )
