"""Fills dataclasses from TOML tables, and notes every mistake with the keys that lead to it.

A field is declared as `Annotated[type, reader]`. A reader is a function from `values`, a `Table`
or a `Tables`. A field's name is its key, unless a `Tables` names another.
"""

from dataclasses import MISSING, dataclass, fields
from typing import Any, NamedTuple, TypeVar, get_type_hints

from beatsync_pi._engine.errors import UserError

from .values import plain, shown, suggestion

Keys = tuple[str | int, ...]
Filled = TypeVar("Filled")


class Flaw(NamedTuple):
    keys: Keys  # as the user spelt them
    cause: str


class ClashError(UserError):
    """From `__post_init__`: values that are each right but do not go together."""

    def __init__(self, cause: str, *keys: str) -> None:
        super().__init__(cause)
        self.keys = keys


@dataclass(frozen=True)
class Table:
    kind: type


@dataclass(frozen=True)
class Tables:
    kind: type
    key: str
    most: int


def fill(kind: type[Filled], table: dict[str, Any], at: Keys, flaws: list[Flaw]) -> Filled | None:
    """None if `flaws` grew."""
    flaws_before = len(flaws)
    readers = _readers(kind)
    values: dict[str, Any] = {}
    spelt: dict[str, str] = {}
    for written, value in table.items():
        key, keys = plain(written), (*at, written)
        if key not in readers:
            flaws.append(Flaw(keys, _unknown(written, readers)))
        elif key in spelt:
            flaws.append(Flaw(keys, f"{written} is already given as {spelt[key]}"))
        else:
            spelt[key] = written
            name, reader = readers[key]
            try:
                values[name] = _read(reader, value, keys, flaws)
            except UserError as error:
                flaws.append(Flaw(keys, f"{key} {error}"))
    if len(flaws) == flaws_before:
        flaws += (Flaw(at, f"{name} is missing") for name in _required(kind) if name not in values)
    if len(flaws) > flaws_before:
        return None
    try:
        return kind(**values)
    except ClashError as clash:
        given = [spelt[key] for key in clash.keys if key in spelt]
        flaws.append(Flaw((*at, *given[-1:]), str(clash)))
        return None


def _read(reader: Any, value: Any, keys: Keys, flaws: list[Flaw]) -> Any:
    if isinstance(reader, Table):
        if not isinstance(value, dict):
            raise UserError(f"must be a section, headed [{keys[-1]}]")
        return fill(reader.kind, value, keys, flaws)
    if isinstance(reader, Tables):
        if not isinstance(value, list) or not all(isinstance(each, dict) for each in value):
            raise UserError(f"must be a section, headed [[{reader.key}]] in double brackets")
        if len(value) > reader.most:
            raise UserError(f"is given {len(value)} times; the limit is {reader.most}")
        return tuple(fill(reader.kind, each, (*keys, i), flaws) for i, each in enumerate(value))
    return reader(value)


def _readers(kind: type) -> dict[str, tuple[str, Any]]:
    """By key: the field's name, and its reader."""
    readers = {}
    for name, hint in get_type_hints(kind, include_extras=True).items():
        (reader,) = hint.__metadata__
        readers[reader.key if isinstance(reader, Tables) else name] = name, reader
    return readers


def _required(kind: type) -> list[str]:
    return [each.name for each in fields(kind) if each.default is each.default_factory is MISSING]


def _unknown(written: str, readers: dict[str, tuple[str, Any]]) -> str:
    for key, (_, reader) in readers.items():
        if isinstance(reader, Table | Tables) and plain(written) in _readers(reader.kind):
            header = f"[{key}]" if isinstance(reader, Table) else f"[[{key}]]"
            return f"{written} belongs below a line that says {header}"
    hint = suggestion(written, readers) or f"; the keys here are {', '.join(readers)}"
    return f"unknown key {shown(written)}{hint}"
