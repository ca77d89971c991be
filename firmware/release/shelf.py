"""Where releases are kept, and the order in which bin/launch tries them.

A release on trial is named only in /run, so a power cut forgets it. It enters the order, by one
rename, once it has shown that it works.
"""

import os
import shutil
from pathlib import Path

FACTORY, FORMER = "factory", "former"  # links on the root: the last provisioned, and the one before


class RefusedError(Exception):
    """The message is one plain line."""


class Shelf:
    def __init__(self, root: Path) -> None:
        self.releases = root / "data/releases"
        self.factory = root / "opt/beatsync" / FACTORY
        self._order = self.releases / "order.v1"
        self._trial = root / "run/beatsync-trial"
        self._started = root / "run/beatsync/started"
        self._unready = root / "run/beatsync/unready"

    def folder(self, name: str) -> Path:
        if name in (FACTORY, FORMER):
            return self.factory.with_name(name).resolve()
        return self.releases / name

    def title(self, name: str) -> str:
        return f"{self.folder(name).name} ({name})" if name in (FACTORY, FORMER) else name

    def order(self) -> list[str]:
        return _words(self._order) or [FACTORY]

    def started(self) -> str:
        return (_words(self._started) or self.order())[0]

    def put_on_trial(self, name: str) -> None:
        self._trial.write_text(f"{name}\n")
        self._unready.unlink(missing_ok=True)

    def end_trial(self) -> None:
        self._trial.unlink(missing_ok=True)

    def set_order(self, names: list[str]) -> None:
        draft = self._order.with_suffix(".part")
        draft.write_text("".join(f"{name}\n" for name in dict.fromkeys(names)))
        move_durably(draft, self._order)

    def set_factory(self, name: str) -> None:
        """The one that it replaces stays, to play if this one never becomes ready."""
        if self.factory.exists() and self.started() != FORMER:
            self._link(FORMER, self.folder(FACTORY).name)
        self._link(FACTORY, name)
        keep = {name, self.folder(FORMER).name, FACTORY, FORMER, "settings"}
        _remove_folders(self.factory.parent, keep)

    def tidy(self) -> None:
        _remove_folders(self.releases, {*self.order(), self.started()})

    def _link(self, role: str, name: str) -> None:
        draft = self.factory.with_suffix(".part")
        draft.unlink(missing_ok=True)
        draft.symlink_to(name)
        move_durably(draft, self.factory.with_name(role))


def move_durably(source: Path, target: Path) -> None:
    os.sync()
    source.replace(target)
    os.sync()


def _words(path: Path) -> list[str]:
    try:
        return path.read_text(errors="replace").split()
    except OSError:
        return []


def _remove_folders(parent: Path, keep: set[str]) -> None:
    for each in parent.iterdir():
        if each.is_dir() and each.name not in keep:
            shutil.rmtree(each)
