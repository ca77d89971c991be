"""The beatsync-release command, which the playbooks run as root."""

import argparse
import fcntl
import os
import subprocess
import sys
from pathlib import Path

from . import switching
from .bundle import Bundle
from .service import Service
from .shelf import RefusedError, Shelf

_LOCK = Path("/run/beatsync-release.lock")


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="beatsync-release")
    add = parser.add_subparsers(dest="action", required=True).add_parser
    add("list", help="show the releases, the one in use first")
    add("at-rest", help="fail if a song is playing")
    add("update", help="install a bundle and switch to it").add_argument("bundle", type=Path)
    add("factory", help="install a bundle on the root").add_argument("bundle", type=Path)
    add("rollback", help="switch to the release that was in use before")
    return parser.parse_args()


def _act(args: argparse.Namespace, shelf: Shelf, service: Service) -> str:
    if args.action == "list":
        return "\n".join(map(shelf.title, dict.fromkeys([shelf.started(), *shelf.order()])))
    with _LOCK.open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise RefusedError("another update is under way") from None
        if args.action == "update":
            return switching.update(shelf, service, Bundle(args.bundle))
        if args.action == "factory":
            return switching.install_factory(shelf, Bundle(args.bundle))
        if args.action == "rollback":
            return switching.roll_back(shelf, service)
        switching.require_rest(service)
        return "no song is playing"


def main() -> int:
    os.umask(0o022)  # the box's user must be able to read what is installed
    try:
        print(_act(_arguments(), Shelf(Path("/")), Service()))
    except (RefusedError, OSError, subprocess.TimeoutExpired) as error:
        print(f"beatsync-release: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
