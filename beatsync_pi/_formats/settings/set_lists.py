"""Several set lists, each a file in `setlists/` that is called by its name.

`setlist.toml` is always the one in use, so whatever reads or edits it needs to know of no others.
Once a list has been chosen it is a symbolic link, and one rename changes lists. A plain file there
is a list too, and it moves in with the others before a link takes its place.
"""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from beatsync_pi._engine.errors import UserError

from .durable import draft_of, sync_folder, write_durably
from .folder import SET_LIST, load_set_list
from .formats import NEW_FILE, read_text
from .song_files import folded, same_name
from .values import shown, text

SET_LISTS = "setlists"
MOST_SET_LISTS = 100
LONGEST_LIST_NAME = 50  # at four bytes a letter, it still fits in a file's name
FIRST_NAME = "Set list"

_ENDING = re.compile(r"\.toml(\.txt)?\Z", re.IGNORECASE)
_UNSAFE = re.compile(r'^\.|[/\\:*?"<>|%]')  # on some system that a list may be copied to


class StoredList(NamedTuple):
    name: str
    path: Path
    in_use: bool


def list_set_lists(folder: Path) -> list[StoredList]:
    """By name. Exactly one is in use, though its file may not be there yet."""
    lists: list[StoredList] = []
    used = SET_LIST.find(folder)
    target = os.path.realpath(used)
    with suppress(OSError):
        for path in sorted((folder / SET_LISTS).iterdir()):
            if _ENDING.search(path.name) and not path.name.startswith(".") and path.is_file():
                stem = os.fsencode(_ENDING.sub("", path.name)).decode(errors="replace")
                in_use = os.path.realpath(path.parent) + os.sep + path.name == target
                lists.append(StoredList(_unused(unquote(stem), lists), path, in_use))
    if not any(each.in_use for each in lists):
        lists.append(StoredList(_unused(FIRST_NAME, lists), used, True))
    return sorted(lists, key=lambda each: folded(each.name))


def set_list_in_use(folder: Path) -> StoredList:
    return next(each for each in list_set_lists(folder) if each.in_use)


def create_set_list(folder: Path, name: str, copy_of: str | None = None) -> str:
    """Empty, or a copy. It is not chosen. Returns its name as it was stored."""
    if len(list_set_lists(folder)) >= MOST_SET_LISTS:
        raise UserError(f"the box holds up to {MOST_SET_LISTS} set lists; delete one first")
    name = _free_name(folder, name)
    with _writing():
        content = NEW_FILE.encode() if copy_of is None else _content(_find(folder, copy_of))
        write_durably(_path_for(folder, name), content)
    return name


def choose_set_list(folder: Path, name: str) -> None:
    """One that has a mistake is refused, since the box would play another's last good copy."""
    chosen = _find(folder, name)
    if chosen.in_use:
        return
    SET_LIST.parse(read_text(chosen.path).text, chosen.path)
    with _writing():
        leaving = set_list_in_use(folder)
        if leaving.path.exists():
            _move_in(folder, leaving, leaving.name)
        _point_at(folder, chosen.path)
    load_set_list(folder)  # renews the last good copy


def rename_set_list(folder: Path, name: str, new_name: str) -> str:
    """Returns the new name as it was stored."""
    found = _find(folder, name)
    new_name = _free_name(folder, new_name, but_for=found)
    path = _path_for(folder, new_name)
    with _writing():
        if found.path.parent == folder:
            _move_in(folder, found, new_name)
        elif found.path != path:
            if found.in_use:  # so that setlist.toml never leads nowhere
                with draft_of(folder / SET_LIST.file_name) as draft:
                    draft.hardlink_to(found.path)
            found.path.rename(path)
            sync_folder(path.parent)
            if found.in_use:
                _point_at(folder, path)
    return new_name


def delete_set_list(folder: Path, name: str) -> None:
    found = _find(folder, name)
    if found.in_use:
        raise UserError(f"{shown(found.name)} is in use; choose another set list first")
    with _writing():
        found.path.unlink()
        sync_folder(found.path.parent)


def _find(folder: Path, name: str) -> StoredList:
    for each in list_set_lists(folder):
        if same_name(each.name, name):
            return each
    raise UserError(f"there is no set list called {shown(name)}")


def _free_name(folder: Path, wanted: str, but_for: StoredList | None = None) -> str:
    try:
        name = text(wanted.encode(errors="replace").decode())
    except UserError as error:
        raise UserError(f"a set list's name {error}") from None
    if len(name) > LONGEST_LIST_NAME:
        raise UserError(f"a set list's name may have up to {LONGEST_LIST_NAME} characters")
    if any(same_name(each.name, name) for each in list_set_lists(folder) if each != but_for):
        raise UserError(f"there is already a set list called {shown(name)}")
    return name


def _unused(name: str, lists: list[StoredList]) -> str:
    taken = {folded(each.name) for each in lists}
    names = (f"{name} {number}" if number > 1 else name for number in count(1))
    return next(each for each in names if folded(each) not in taken)


def _path_for(folder: Path, name: str) -> Path:
    stem = _UNSAFE.sub(lambda found: f"%{ord(found[0]):02X}", name)
    return folder / SET_LISTS / f"{stem}.toml"


def _content(stored: StoredList) -> bytes:
    return stored.path.read_bytes() if stored.path.exists() else NEW_FILE.encode()


def _move_in(folder: Path, in_use: StoredList, name: str) -> None:
    if in_use.path.parent != folder:
        return
    path = _path_for(folder, name)
    write_durably(path, _content(in_use))
    try:
        _point_at(folder, path)
    except OSError:  # a disk with no symbolic links
        if not (folder / SET_LIST.file_name).is_symlink():
            path.unlink()
        raise
    if not same_name(in_use.path.name, SET_LIST.file_name):
        in_use.path.unlink(missing_ok=True)


def _point_at(folder: Path, path: Path) -> None:
    with draft_of(folder / SET_LIST.file_name) as draft:
        draft.symlink_to(path.relative_to(folder))


@contextmanager
def _writing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UserError(f"cannot change the set lists: {error.strerror}") from None
