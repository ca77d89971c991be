"""Writing a Standard MIDI File of type 1."""

import io
from collections.abc import Iterable
from operator import itemgetter

import mido

Timed = tuple[int, mido.Message | mido.MetaMessage]  # with its tick since the file's start


def track_of(name: str, events: Iterable[Timed]) -> mido.MidiTrack:
    """Events on one tick keep their order. The track ends with the last."""
    track, now = mido.MidiTrack([mido.MetaMessage("track_name", name=name)]), 0
    for tick, message in sorted(events, key=itemgetter(0)):
        message.time, now = tick - now, tick
        track.append(message)
    return track


def midi_bytes(tracks: list[mido.MidiTrack], ticks_per_quarter: int) -> bytes:
    content = io.BytesIO()
    file = mido.MidiFile(ticks_per_beat=ticks_per_quarter, charset="utf-8", tracks=tracks)
    file.save(file=content)
    return content.getvalue()
