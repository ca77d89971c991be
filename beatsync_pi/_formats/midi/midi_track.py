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
_META_MARKER, _META_CUE_POINT, _META_END_OF_TRACK = 0x06, 0x07, 0x2F
_META_TEMPO, _META_SIGNATURE = 0x51, 0x58
_MAX_NUMBER_BYTES = 4


class NoteOn(NamedTuple):
    tick: int
    channel: int  # from 1
    note: int
    velocity: int


class SetTempo(NamedTuple):
    tick: int
    quarter_us: int


class SetSignature(NamedTuple):
    tick: int
    notes: int
    note_value: int


class Marker(NamedTuple):
    tick: int
    text: bytes  # the standard names no encoding
    is_cue_point: bool


class EndOfTrack(NamedTuple):
    tick: int
    intact: bool
    rest_ticks: int = 0  # since the event before it


TrackEvent = NoteOn | SetTempo | SetSignature | Marker | EndOfTrack


class _DamageError(Exception):
    pass


def track_events(track: memoryview) -> Iterator[TrackEvent]:
    """The last event is always an EndOfTrack, at the damage if there is any."""
    stream = iter(track)
    tick, running_status = 0, None
    try:
        for first in stream:
            rest_ticks = _number(first, stream)
            tick += rest_ticks
            byte = next(stream)
            if byte == _META:
                meta, body = next(stream), _counted_bytes(stream)
                if meta == _META_END_OF_TRACK:
                    yield EndOfTrack(tick, intact=True, rest_ticks=rest_ticks)
                    return
                if event := _meta_event(tick, meta, body):
                    yield event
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


def _meta_event(tick: int, meta: int, body: bytes) -> TrackEvent | None:
    if meta == _META_TEMPO and any(body[:3]):
        return SetTempo(tick, int.from_bytes(body[:3]))
    if meta == _META_SIGNATURE and len(body) >= 2 and body[0]:
        return SetSignature(tick, body[0], 2 ** body[1])
    if meta in (_META_MARKER, _META_CUE_POINT):
        return Marker(tick, body, is_cue_point=meta == _META_CUE_POINT)
    return None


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
