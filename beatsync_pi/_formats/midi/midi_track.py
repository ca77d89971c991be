"""The events of one track of a Standard MIDI File, read as they are needed.

mido's reader is not used: it holds every message in memory, and gives up on the whole file at a
track that is cut short or a key signature that it does not know.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

_STATUS_BIT = 0x80
_NOTE_ON, _PROGRAM_CHANGE, _CHANNEL_PRESSURE = 0x90, 0xC0, 0xD0
_SYSEX, _SYSEX_ESCAPE, _META = 0xF0, 0xF7, 0xFF
_META_END_OF_TRACK, _META_TEMPO = 0x2F, 0x51
_MAX_NUMBER_BYTES = 4


class NoteOn(NamedTuple):
    tick: int
    channel: int  # from 1
    note: int
    velocity: int


class SetTempo(NamedTuple):
    tick: int
    quarter_us: int


class EndOfTrack(NamedTuple):
    tick: int
    intact: bool


TrackEvent = NoteOn | SetTempo | EndOfTrack


class _DamageError(Exception):
    pass


def track_events(track: memoryview) -> Iterator[TrackEvent]:
    """The last event is always an EndOfTrack, at the damage if there is any."""
    stream = iter(track)
    tick, running_status = 0, None
    try:
        for first in stream:
            tick += _number(first, stream)
            byte = next(stream)
            if byte == _META:
                meta, body = next(stream), _counted_bytes(stream)
                if meta == _META_END_OF_TRACK:
                    break
                if meta == _META_TEMPO and any(body):
                    yield SetTempo(tick, int.from_bytes(body[:3]))
            elif byte in (_SYSEX, _SYSEX_ESCAPE):
                _counted_bytes(stream)
            else:
                if byte & _STATUS_BIT:
                    running_status, byte = byte, next(stream)
                if running_status is None or running_status > _SYSEX:
                    raise _DamageError
                kind, channel = running_status & 0xF0, running_status & 0x0F
                second = 0 if kind in (_PROGRAM_CHANGE, _CHANNEL_PRESSURE) else next(stream)
                if (byte | second) & _STATUS_BIT:
                    raise _DamageError
                if kind == _NOTE_ON and second > 0:
                    yield NoteOn(tick, channel + 1, byte, second)
    except (StopIteration, _DamageError):
        yield EndOfTrack(tick, intact=False)
    else:
        yield EndOfTrack(tick, intact=True)


def _number(byte: int, stream: Iterator[int]) -> int:
    """A variable-length quantity that begins with `byte`."""
    value = 0
    for _ in range(_MAX_NUMBER_BYTES):
        value = value << 7 | byte & ~_STATUS_BIT
        if not byte & _STATUS_BIT:
            return value
        byte = next(stream)
    raise _DamageError


def _counted_bytes(stream: Iterator[int]) -> bytes:
    count = _number(next(stream), stream)
    body = bytes(islice(stream, count))
    if len(body) < count:
        raise _DamageError
    return body
