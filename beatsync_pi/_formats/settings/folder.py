"""The folder of settings. Loading never fails: a bad file gives way to its last good copy.

That copy is kept as version 1, so an older release that refuses the file plays the same songs.
"""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Generic

from beatsync_pi._formats.text import stray_byte_note

from .durable import write_durably
from .formats import (
    GUESS_NOTE,
    LARGEST_FILE_KB,
    BadFileError,
    Content,
    Format,
    Mistake,
    read_as_written,
    read_text,
)
from .set_list import SetList
from .settings import Settings
from .version_1 import as_version_1, without_newer_keys

SETTINGS = Format("settings.toml", "settings", Settings)
SET_LIST = Format("setlist.toml", "set list", SetList)
LAST_GOOD = ".last-good"


@dataclass(frozen=True)
class Loaded(Generic[Content]):
    content: Content
    mistake: Mistake | None = None  # why `content` is not what the file says
    from_last_good: bool = False
    doubt: str | None = None  # about a file that is in use

    @property
    def warning(self) -> str | None:
        instead = "the last good copy" if self.from_last_good else "the defaults"
        return f"{self.mistake} (using {instead})" if self.mistake else self.doubt


def default_folder() -> Path:
    if chosen := os.environ.get("BEATSYNC_CONFIG"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config") / "beatsync"


def load_settings(folder: Path, keep_copy: bool = True) -> Loaded[Settings]:
    return _load(SETTINGS, folder, keep_copy)


def load_set_list(folder: Path, keep_copy: bool = True) -> Loaded[SetList]:
    """The one in use."""
    return _load(SET_LIST, folder, keep_copy)


def _load(form: Format[Content], folder: Path, keep_copy: bool) -> Loaded[Content]:
    path, copy = form.find(folder), folder / LAST_GOOD / form.file_name
    if not os.path.lexists(path):
        return Loaded(form.kind())
    try:
        text, guessed = read_text(path)
        content = form.parse(text, path)
    except BadFileError as bad:
        # An older release renews the copy without judging the keys that are hidden from it.
        for read in (read_text, read_as_written):
            with suppress(BadFileError):
                kept = form.parse(read(copy).text, copy)
                return Loaded(kept, bad.mistakes[0], from_last_good=True)
        return Loaded(form.kind(), bad.mistakes[0])
    with suppress(OSError):  # a full or read-only card must not keep the box from playing
        if keep_copy:
            _renew(copy, text)
    note = GUESS_NOTE if guessed else stray_byte_note(text)
    return Loaded(content, doubt=f"{path}: {note}" if note else None)


def _renew(copy: Path, text: str) -> None:
    content = as_version_1(text).encode()
    if len(content) > LARGEST_FILE_KB * 1024:  # its marks made it so; the songs matter most
        content = without_newer_keys(content.decode()).encode()
    if not (copy.is_file() and copy.read_bytes() == content):
        write_durably(copy, content)
