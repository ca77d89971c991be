"""Changing the box's files, and keeping the rest of each as its owner wrote it."""

import os
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from hashlib import blake2b
from pathlib import Path
from typing import Any

import tomlkit

from beatsync_pi._engine.core import Sounds
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.midi.drum_notes import PADS, DrumNotes

from .durable import write_durably
from .folder import SETTINGS, load_settings
from .formats import LARGEST_FILE_KB, NEW_FILE, BadFileError, Format, read_text
from .values import plain

_REVISION_KEY = os.urandom(16)  # so that a revision tells nothing of the PIN
_SOUNDS_HEADER = re.compile(r"^[ \t]*\[ *sounds *\].*\n?", re.IGNORECASE | re.MULTILINE)


class ChangedMeanwhileError(UserError):
    """The change was made to an older revision of the file."""


def revision(form: Format[Any], folder: Path) -> str:
    """Differs for another text or another set list. It holds within this process only."""
    path, text = form.find(folder), ""
    with suppress(BadFileError):
        text = read_text(path).text
    content = os.fsencode(os.path.realpath(path)) + b"\0" + text.encode()
    return blake2b(content, key=_REVISION_KEY, digest_size=12).hexdigest()


def store_audio(folder: Path, values: Mapping[str, float]) -> None:
    edit_settings(folder, lambda text: with_values(text, "audio", values))


def edit_settings(folder: Path, edit: Callable[[str], str], based_on: str | None = None) -> None:
    rewrite(SETTINGS, folder, edit, based_on)
    load_settings(folder)  # renews the last good copy


def with_values(text: str, section: str, values: Mapping[str, object]) -> str:
    document = tomlkit.parse(text)
    put_values(document.setdefault(as_spelt(document, section), tomlkit.table()), values)
    return tomlkit.dumps(document)


def with_drum_notes(text: str, old: DrumNotes, new: DrumNotes) -> str:
    changed = [pad for pad in PADS if getattr(old, pad) != getattr(new, pad)]
    values = {f"{pad}_notes": list(getattr(new, pad)) or None for pad in changed}
    return with_values(text, "midi_drums", values) if values else text


def with_sounds(text: str, sounds: Sounds | None) -> str:
    """None takes the section out."""
    if sounds:
        values = {"kick_db": list(sounds.kick), "snare_db": list(sounds.snare)}
        return with_values(text, "sounds", values)
    # Line by line where it can be, or the comment above the next section would go with it.
    if _SOUNDS_HEADER.search(text):
        text = with_values(text, "sounds", {"kick_db": None, "snare_db": None})
    document = tomlkit.parse(_SOUNDS_HEADER.sub("", text))
    put_values(document, {"sounds": None})
    rest = tomlkit.dumps(document)
    return rest if rest.strip() else NEW_FILE


def put_values(table: Any, values: Mapping[str, object]) -> None:
    """None takes a key out."""
    for key, value in values.items():
        if value is None:
            table.pop(as_spelt(table, key), None)
        else:
            table[as_spelt(table, key)] = value


def rewrite(
    form: Format[Any], folder: Path, edit: Callable[[str], str], based_on: str | None
) -> None:
    """A file with a mistake in it is left alone: it may be somebody's unfinished work."""
    path = form.find(folder)
    found = revision(form, folder)
    text, guessed = read_text(path) if os.path.lexists(path) else (NEW_FILE, False)
    form.parse(text, path)
    changed_meanwhile = ChangedMeanwhileError(f"{path.name} was changed meanwhile; try again")
    if based_on not in (None, found):
        raise changed_meanwhile
    edited = edit(text)
    try:
        form.parse(edited, path)
        # A guessed code page may be the wrong one, so its bytes go back as they came.
        content = edited.encode("cp1252" if guessed else "utf-8")
        if len(content) > LARGEST_FILE_KB * 1024:
            raise UserError(f"{path.name} would be over the limit of {LARGEST_FILE_KB} KB")
        if revision(form, folder) != found:  # a long list takes a Pi a while to edit
            raise changed_meanwhile
        write_durably(path, content)
    except BadFileError as bad:  # its line is in no file that anybody could look at
        raise UserError(bad.mistakes[0].cause) from None
    except OSError as error:
        raise UserError(f"cannot write {path}: {error.strerror}") from None
    except UnicodeEncodeError:
        raise UserError(f"{path} is in an unknown encoding; save it as UTF-8") from None


def as_spelt(table: Any, key: str) -> str:
    return next((str(written) for written in table if plain(written) == key), key)
