"""Reading one of the box's TOML files, and saying where it is wrong."""

from dataclasses import dataclass
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.text import Decoded, decode_text

from . import toml_text
from .schema import Flaw, fill
from .values import plain, shown
from .version_1 import restored

VERSION = 2  # files of version 1 may have its keys too, so that nobody need change the number
NEW_FILE = "version = 1\n"  # an empty one counts as a mistake
LARGEST_FILE_KB = 128
MOST_MISTAKES = 10
GUESS_NOTE = "not Unicode, so read as Windows-1252; if a letter is wrong, save it as UTF-8"

Content = TypeVar("Content")


class Mistake(NamedTuple):
    path: Path
    line: int | None
    cause: str

    def __str__(self) -> str:
        return f"{self.path}{f', line {self.line}' if self.line else ''}: {self.cause}"


class BadFileError(UserError):
    def __init__(self, *mistakes: Mistake) -> None:
        super().__init__(str(mistakes[0]))
        self.mistakes = mistakes


@dataclass(frozen=True)
class Format(Generic[Content]):
    file_name: str
    title: str
    kind: type[Content]

    def find(self, folder: Path) -> Path:
        """The file in any letter case, or with Notepad's `.txt`; or else where it would be."""
        usual = folder / self.file_name
        try:
            found = sorted(
                path
                for path in folder.iterdir()
                if path.name.lower().removesuffix(".txt") == self.file_name
            )
        except OSError:
            return usual
        return found[0] if found and usual not in found else usual

    def parse(self, text: str, path: Path) -> Content:
        try:
            table = toml_text.parse(text)
        except toml_text.TomlError as error:
            raise BadFileError(Mistake(path, error.line, str(error))) from None
        versions = {key: table.pop(key) for key in list(table) if plain(key) == "version"}
        flaws = [
            Flaw((key,), f"this BeatSync reads up to version {VERSION}, not {shown(version)}")
            for key, version in versions.items()
            if not any(version in (known, str(known)) for known in range(1, VERSION + 1))
        ]
        content = None if flaws else fill(self.kind, table, (), flaws)
        if content is None:
            placed = [(toml_text.line_of(text, keys), why) for keys, why in flaws[:MOST_MISTAKES]]
            raise BadFileError(*(Mistake(path, line, why) for line, why in sorted(placed)))
        return content


def read_text(path: Path) -> Decoded:
    """The file's text, with any keys that were hidden from an older release."""
    written = read_as_written(path)
    if (text := restored(written.text)) == written.text:
        return written
    return Decoded(toml_text.mend(text), written.guessed)


def read_as_written(path: Path) -> Decoded:
    """Mended where an editor has bent it."""
    limit = LARGEST_FILE_KB * 1024
    try:
        if path.exists() and not path.is_file():
            raise BadFileError(Mistake(path, None, "this is not a file"))
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except OSError as error:
        raise BadFileError(Mistake(path, None, f"cannot read it: {error.strerror}")) from None
    if len(content) > limit:
        raise BadFileError(Mistake(path, None, f"it is over the limit of {LARGEST_FILE_KB} KB"))
    text, guessed = decode_text(content)
    if not text.strip():  # what a power cut or a full disk leaves of an editor's save
        raise BadFileError(Mistake(path, None, "it is empty; delete it to use the defaults"))
    return Decoded(toml_text.mend(text), guessed)
