"""The folder of settings. Loading never fails: a bad file gives way to its last good copy."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Generic

from beatsync_pi._formats.text import stray_byte_note

from .durable import write_durably
from .formats import GUESS_NOTE, BadFileError, Content, Format, Mistake, read_text
from .set_list import SetList
from .settings import Settings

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


def load_set_list(folder: Path) -> Loaded[SetList]:
    return _load(SET_LIST, folder, keep_copy=True)


def _load(form: Format[Content], folder: Path, keep_copy: bool) -> Loaded[Content]:
    path, copy = form.find(folder), folder / LAST_GOOD / form.file_name
    if not os.path.lexists(path):
        return Loaded(form.kind())
    try:
        text, guessed = read_text(path)
        content = form.parse(text, path)
    except BadFileError as bad:
        with suppress(BadFileError):
            kept = form.parse(read_text(copy).text, copy)
            return Loaded(kept, bad.mistakes[0], from_last_good=True)
        return Loaded(form.kind(), bad.mistakes[0])
    with suppress(OSError):  # a full or read-only card must not keep the box from playing
        if keep_copy and not (copy.is_file() and copy.read_bytes() == text.encode()):
            write_durably(copy, text.encode())
    note = GUESS_NOTE if guessed else stray_byte_note(text)
    return Loaded(content, doubt=f"{path}: {note}" if note else None)
