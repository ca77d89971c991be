"""Dataclasses to lines of JSON and back, checked against their type hints."""

import binascii
import dataclasses
import json
import math
from collections.abc import Iterable
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, Generic, TypeVar, get_args, get_origin, get_type_hints

from beatsync_pi._engine.errors import UserError

MAX_LINE_BYTES = 8192

Message = TypeVar("Message")

_PLAIN = frozenset({float, bool, int, str, NoneType})
_to_json = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class ProtocolError(ValueError):
    """The other end sent something that is not a message."""


class Codec(Generic[Message]):
    """A line is `{"ClassName": {"field": value, ...}}`."""

    def __init__(self, kinds: Iterable[type[Message]]) -> None:
        self._kinds = {kind.__name__: kind for kind in kinds}

    def encode(self, message: Message) -> bytes:
        return _to_json({type(message).__name__: to_plain(message)}).encode() + b"\n"

    def decode(self, line: bytes) -> Message:
        try:
            [(name, fields)] = json.loads(line).items()
            message: Message = _from_plain(self._kinds[name], fields)
        except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError) as error:
            raise ProtocolError(f"not a message: {error!r}") from None
        except (RecursionError, UserError) as error:
            raise ProtocolError(str(error)) from None
        return message


class LineBuffer:
    """Cuts a stream of bytes into lines of bounded length."""

    def __init__(self) -> None:
        self._unfinished = b""

    def feed(self, data: bytes) -> list[bytes]:
        lines = (self._unfinished + data).split(b"\n")
        if max(map(len, lines)) > MAX_LINE_BYTES:
            raise ProtocolError(f"a line is over {MAX_LINE_BYTES} bytes")
        self._unfinished = lines.pop()
        return lines


def to_plain(value: Any) -> Any:
    """As JSON holds it. An enum becomes its name in lower case, and bytes become base 64."""
    kind: type = type(value)
    if kind in _PLAIN:
        return value
    if kind is tuple:
        return [to_plain(each) for each in value]
    if kind is bytes:
        return binascii.b2a_base64(value, newline=False).decode()
    if isinstance(value, Enum):
        return value.name.lower()
    return {
        name: field if type(field := getattr(value, name)) in _PLAIN else to_plain(field)
        for name in _fields(kind)
    }


@cache
def _fields(kind: type) -> dict[str, Any]:
    if not dataclasses.is_dataclass(kind) and not issubclass(kind, tuple):
        raise TypeError(f"{kind} cannot be part of a message")
    return get_type_hints(kind)


def _from_plain(kind: Any, value: Any) -> Any:
    if kind is float and type(value) in (int, float) and math.isfinite(value):
        return float(value)
    if kind in (bool, int, str) and type(value) is kind:
        return value
    if isinstance(kind, UnionType):  # only ever `X | None`
        return None if value is None else _from_plain(get_args(kind)[0], value)
    if get_origin(kind) is tuple:  # only ever of one type
        member = get_args(kind)[0]
        return tuple([_from_plain(member, each) for each in value])
    if kind is bytes:
        return binascii.a2b_base64(value)
    if issubclass(kind, Enum):
        return kind[value.upper()]
    hints = _fields(kind)
    return kind(**{name: _from_plain(hints[name], each) for name, each in value.items()})
