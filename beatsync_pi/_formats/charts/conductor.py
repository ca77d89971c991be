"""What a MIDI file says of a song's form, gathered from all its tracks.

Places are in clock ticks since the song's first downbeat, with whatever fraction the file gives.
"""

import math
from operator import itemgetter
from typing import NamedTuple, TypeVar

from beatsync_pi._engine.core import Signature
from beatsync_pi._engine.core.meter import TICKS_PER_QUARTER
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.midi.midi_chunks import split_chunks
from beatsync_pi._formats.midi.midi_track import (
    EndOfTrack,
    Marker,
    NoteOn,
    SetSignature,
    SetTempo,
    track_events,
)
from beatsync_pi._formats.text import decode_text

from .markers import is_first_downbeat, tidy_name

NEAR_TICKS = TICKS_PER_QUARTER // 8  # a thirty-second note: what was put by hand may be so far off

_MOST_CHANGES = 100_000
_Value = TypeVar("_Value")


class Conductor(NamedTuple):
    """Its lists are in order. A signature or tempo from a lead-in has a place below 0."""

    signatures: list[tuple[float, Signature]]
    tempos: list[tuple[float, float]]  # in quarter notes a minute
    markers: list[tuple[float, str]]
    last_note: float
    length: float  # of the longest track
    is_length_chosen: bool  # many DAWs just end each track at its last event


def read_conductor(content: bytes, name: str) -> Conductor:
    signatures, tempos, markers, ends, last_note = [], [], [], [], -math.inf
    division, tracks = _tracks(content, name)
    for event in (each for track in tracks for each in track_events(track)):
        if isinstance(event, NoteOn):
            last_note = max(last_note, event.tick)
        elif isinstance(event, SetTempo):
            tempos.append((event.tick, 60e6 / event.quarter_us))
        elif isinstance(event, SetSignature):
            signatures.append((event.tick, Signature(event.notes, event.note_value)))
        elif isinstance(event, Marker):
            markers.append(event)
        elif isinstance(event, EndOfTrack):
            ends.append(event)
        if len(tempos) + len(signatures) + len(markers) > _MOST_CHANGES:
            what = "tempos, signatures and markers"
            raise UserError(f"{name} has over {_MOST_CHANGES:,} {what}, which is the limit")
    if not all(end.intact for end in ends):
        raise UserError(f"{name} is damaged; export it again")
    markers.sort(key=lambda marker: (marker.tick, marker.is_cue_point))
    names = [(marker.tick, text) for marker in markers if (text := _name_of(marker))]
    origin = next((tick for tick, text in names if is_first_downbeat(text)), 0)
    scale = TICKS_PER_QUARTER / division

    def placed(events: list[tuple[int, _Value]]) -> list[tuple[float, _Value]]:
        in_order = sorted(events, key=itemgetter(0))
        return [((tick - origin) * scale, value) for tick, value in in_order]

    length = max(end.tick for end in ends)
    return Conductor(
        placed(signatures),
        placed(tempos),
        [
            (place, text)
            for place, text in placed(names)
            if place >= -NEAR_TICKS and not is_first_downbeat(text)
        ],
        (last_note - origin) * scale,
        (length - origin) * scale,
        any((length - end.tick) * scale < NEAR_TICKS <= end.rest_ticks * scale for end in ends),
    )


def _tracks(content: bytes, name: str) -> tuple[int, list[memoryview]]:
    if not content.startswith(b"MThd"):
        raise UserError(f"{name} is not a MIDI file; export one from the DAW")
    division, tracks, is_whole = split_chunks(content, name)
    if division < 0:
        raise UserError(f"{name} is timed in SMPTE frames; export it in bars and beats")
    if not is_whole:
        raise UserError(f"{name} is truncated; export or copy it again")
    if not (division and tracks):
        raise UserError(f"{name} is damaged; export it again")
    return division, tracks


def _name_of(marker: Marker) -> str:
    return tidy_name(decode_text(marker.text.rstrip(b"\0")).text)
