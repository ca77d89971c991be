"""Changing values in settings.toml, and keeping the rest as its owner wrote it."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import tomlkit

from .._errors import UserError
from .durable import write_durably
from .folder import SETTINGS, load_settings
from .formats import VERSION, read_text
from .settings import GADGET
from .values import plain
from .values import text as text_value


def store_audio(folder: Path, values: Mapping[str, float]) -> None:
    def change(document: Any) -> None:
        audio = document.setdefault(_as_spelt(document, "audio"), tomlkit.table())
        for key, value in values.items():
            audio[_as_spelt(audio, key)] = value

    _edit(folder, change)


def store_offset(folder: Path, output: int, port: str, offset_ms: float) -> None:
    def change(document: Any) -> None:
        key = _as_spelt(document, "output")
        if key not in document:  # the default output has no section yet
            document[key] = [{}]
        table = document[key][output] if output < len(document[key]) else None
        if table is None or text_value(table.get(_as_spelt(table, "port"), GADGET)) != port:
            raise UserError(f"output {output + 1} in {SETTINGS.file_name} is not {port}")
        table[_as_spelt(table, "offset_ms")] = offset_ms

    _edit(folder, change)


def _edit(folder: Path, change: Callable[[Any], None]) -> None:
    """A file with a mistake in it is left alone: it may be somebody's unfinished work."""
    path = SETTINGS.find(folder)
    text, guessed = read_text(path) if os.path.lexists(path) else (f"version = {VERSION}\n", False)
    SETTINGS.parse(text, path)
    document = tomlkit.parse(text)
    change(document)
    edited = tomlkit.dumps(document)
    SETTINGS.parse(edited, path)
    try:
        # A guessed code page may be the wrong one, so its bytes go back as they came.
        write_durably(path, edited.encode("cp1252" if guessed else "utf-8"))
    except OSError as error:
        raise UserError(f"cannot write {path}: {error.strerror}") from None
    except UnicodeEncodeError:
        raise UserError(f"{path} is in an unknown encoding; save it as UTF-8") from None
    load_settings(folder)  # renews the last good copy


def _as_spelt(table: Any, key: str) -> str:
    return next((str(written) for written in table if plain(written) == key), key)
