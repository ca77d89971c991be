"""The notes of a Standard MIDI File, type 0 or 1, in order and timed in seconds."""

import heapq
from collections.abc import Iterator
from operator import itemgetter
from pathlib import Path

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.inputs import read_whole

from .drum_notes import MidiNote
from .midi_chunks import split_chunks
from .midi_track import EndOfTrack, NoteOn, SetTempo, TrackEvent, track_events

MAX_MB = 16
MAX_HOURS = 24
DRUM_CHANNEL = 10

_DEFAULT_QUARTER_US = 500_000
_SMPTE_FRAME_RATES_HZ = {24: 24.0, 25: 25.0, 29: 30_000 / 1001, 30: 30.0}


class MidiFile:
    """Of a whole band, only the drum channel; of any other file, every channel."""

    def __init__(self, path: Path) -> None:
        content = read_whole(path, MAX_MB, "a MIDI file")
        self._division, self._tracks, is_whole = split_chunks(content, str(path))
        if not _tick_s(self._division, _DEFAULT_QUARTER_US):
            raise UserError(f"{path} is damaged: its header gives no valid unit of time")
        self.truncated = not is_whole
        self.duration_s = 0.0
        self._has_drum_channel = False
        for seconds, event in self._timed_events():
            self.duration_s = seconds
            if seconds > MAX_HOURS * 3600:
                raise UserError(f"{path} lasts over {MAX_HOURS} hours, the limit for a MIDI file")
            if isinstance(event, NoteOn) and event.channel == DRUM_CHANNEL:
                self._has_drum_channel = True
            elif isinstance(event, EndOfTrack) and not event.intact:
                self.truncated = True

    def notes(self) -> Iterator[MidiNote]:
        for seconds, event in self._timed_events():
            if isinstance(event, NoteOn) and (
                event.channel == DRUM_CHANNEL or not self._has_drum_channel
            ):
                yield MidiNote(seconds, event.note, event.velocity)

    def _timed_events(self) -> Iterator[tuple[float, TrackEvent]]:
        tick_s = _tick_s(self._division, _DEFAULT_QUARTER_US)
        change_tick, change_s = 0, 0.0
        for event in heapq.merge(*map(track_events, self._tracks), key=itemgetter(0)):
            seconds = change_s + (event.tick - change_tick) * tick_s
            if isinstance(event, SetTempo):
                change_tick, change_s = event.tick, seconds
                tick_s = _tick_s(self._division, event.quarter_us)
            yield seconds, event


def _tick_s(division: int, quarter_us: int) -> float:
    """0 if the division is invalid. A negative one counts SMPTE frames, whatever the tempo."""
    if division > 0:
        return quarter_us * 1e-6 / division
    ticks_per_s = _SMPTE_FRAME_RATES_HZ.get(-(division >> 8), 0) * (division & 0xFF)
    return 1 / ticks_per_s if ticks_per_s else 0
