"""The lines after a take's first: JSON arrays, with times on the clock of the live core."""

import json
from enum import Enum
from typing import Any

from beatsync_pi._engine.core import Command, Drum, State

Row = tuple[Any, ...]

FIELDS: dict[str, tuple[type, ...]] = {
    "stroke": (int, float, Drum, float),  # frame, seconds, drum, strength
    "press": (int, float, Command),  # frame, seconds, command
    "detection": (int, bytes),  # frame, a block of the onset detection functions
    "beat": (float, int, float, float, float, State),  # seconds, number, bpm, aim beat and bpm
    "sent": (float, int, bytes),  # seconds, output, message
    "reply": (int, float, int, bytes),  # frame, seconds, the output whose DAW sent it, message
    "rejoin": (int, int),  # frame, the output whose DAW was brought back in
    "fault": (float, str),  # seconds, what the display said
    "gap": (float, float),  # no audio from, until
    "hole": (float, float),  # lines may be missing from, until
    "until": (int, float),  # the take is whole up to this frame; its mean tempo so far
    "end": (str,),  # why
}
LONGEST_HEADER_BYTES = 65_536
MISTAKES = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError)

_LARGEST_NUMBER = 2**53
_to_json = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


def line_of(row: Row) -> bytes:
    name, *values = row
    return _to_json([name, *map(_plain, FIELDS[name], values)]).encode() + b"\n"


def row_of(line: bytes) -> Row | None:
    """None if it is damaged."""
    try:
        name, *values = json.loads(line)
        return (name, *(checked(*each) for each in zip(FIELDS[name], values, strict=True)))
    except MISTAKES:
        return None


def checked(kind: type, value: Any) -> Any:
    if kind in (int, float):
        if type(value) in (int, kind) and abs(value) < _LARGEST_NUMBER:
            return kind(value)
    elif kind is bytes:
        return bytes.fromhex(value)
    elif issubclass(kind, Enum):
        return kind[value.upper()]
    elif type(value) is kind:
        return value
    raise ValueError(f"not a {kind.__name__}")


def _plain(kind: type, value: Any) -> Any:
    if kind is bytes:
        return bytes(value).hex(" ").upper()
    return kind(value).name.lower() if issubclass(kind, Enum) else value
