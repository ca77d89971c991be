"""A Standard MIDI File whose tempo track lays a DAW's grid on the performance.

Time zero is the recording's first sample. A lead-in fills the time before the first downbeat, so
that it falls on a bar line, and from there each beat has a tempo of its own.
"""

import io
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import mido

from beatsync_pi._engine.core import Meter

TICKS_PER_QUARTER = 960
FIRST_DOWNBEAT_MARKER = "Bar 1"

_SIXTEENTH_TICKS = TICKS_PER_QUARTER // 4
_LEAD_IN_QUARTERS_A_MINUTE = (30, 300)  # DAWs clamp the tempo, each to a range of its own
_WIDEST_LEAD_IN_RATIO = 1.5  # to the song's first tempo
_DRUM_CHANNEL = 9
_HIGH_BLOCK, _LOW_BLOCK, _CLICK_VELOCITY = 76, 77, 100

SHORTEST_LEAD_IN_S = 60 / _LEAD_IN_QUARTERS_A_MINUTE[1] / 4  # one sixteenth note

_Timed = tuple[int, mido.Message | mido.MetaMessage]


class _LeadIn(NamedTuple):
    ticks: int
    signature: tuple[int, int]


class TempoMap:
    def __init__(self, beats_s: Sequence[float], meter: Meter, title: str) -> None:
        """`beats_s` begins on a downbeat. One too soon for any lead-in is moved to time zero."""
        self._beats_s, self._meter, self._title = beats_s, meter, title
        self._beat_ticks = round(TICKS_PER_QUARTER * meter.quarters_per_beat)
        self._lead_in = self._choose_lead_in()
        self.first_downbeat_tick = self._lead_in.ticks

    def file_with(self, notes: mido.MidiTrack) -> bytes:
        tracks = [_track(self._title, self._tempo_events()), notes]
        content = io.BytesIO()
        mido.MidiFile(ticks_per_beat=TICKS_PER_QUARTER, charset="utf-8", tracks=tracks).save(
            file=content
        )
        return content.getvalue()

    def click_track(self) -> mido.MidiTrack:
        """Wood blocks on the beats, to check the grid by ear."""
        events: list[_Timed] = []
        for beat in range(len(self._beats_s)):
            note = _LOW_BLOCK if beat % self._meter.beats_per_bar else _HIGH_BLOCK
            key = {"channel": _DRUM_CHANNEL, "note": note, "velocity": _CLICK_VELOCITY}
            events.append((self._tick(beat), mido.Message("note_on", **key)))
            events.append((self._tick(beat) + _SIXTEENTH_TICKS, mido.Message("note_off", **key)))
        return _track("Click", events)

    def _tick(self, beat: int) -> int:
        return self.first_downbeat_tick + beat * self._beat_ticks

    def _signature(self, beats: int) -> tuple[int, int]:
        return (
            (3 * beats, 8) if self._meter.compound else (beats, 8 if self._meter.in_eighths else 4)
        )

    def _choose_lead_in(self) -> _LeadIn:
        """Whole bars if a tempo near the song's allows it; otherwise one short bar."""
        lead_s, per_bar = self._beats_s[0], self._meter.beats_per_bar
        if lead_s < SHORTEST_LEAD_IN_S:
            return _LeadIn(0, self._signature(per_bar))
        in_tempo_ticks = lead_s / (self._beats_s[1] - lead_s) * self._beat_ticks
        slowest, fastest = (
            bpm * lead_s / 60 * TICKS_PER_QUARTER for bpm in _LEAD_IN_QUARTERS_A_MINUTE
        )
        in_tempo_ticks = min(max(in_tempo_ticks, slowest), fastest)
        fewest = max(slowest, in_tempo_ticks / _WIDEST_LEAD_IN_RATIO)
        most = min(fastest, in_tempo_ticks * _WIDEST_LEAD_IN_RATIO)

        def count_of(unit_ticks: int) -> int:
            low, high = math.ceil(fewest / unit_ticks), math.floor(most / unit_ticks)
            return min(max(round(in_tempo_ticks / unit_ticks), low), high) if low <= high else 0

        if bars := count_of(per_bar * self._beat_ticks):
            return _LeadIn(bars * per_bar * self._beat_ticks, self._signature(per_bar))
        if beats := count_of(self._beat_ticks):
            return _LeadIn(beats * self._beat_ticks, self._signature(beats))
        sixteenths = count_of(_SIXTEENTH_TICKS) or math.ceil(slowest / _SIXTEENTH_TICKS)
        return _LeadIn(sixteenths * _SIXTEENTH_TICKS, (sixteenths, 16))

    def _tempo_events(self) -> Iterator[_Timed]:
        """A tempo aims at its beat from where the last ended, so no rounding adds up."""
        signature = self._signature(self._meter.beats_per_bar)
        tick, reached_us = 0, 0.0
        yield 0, self._signature_message(self._lead_in.signature)
        for beat, seconds in enumerate(self._beats_s):
            if quarters := (self._tick(beat) - tick) / TICKS_PER_QUARTER:
                quarter_us = round((seconds * 1e6 - reached_us) / quarters)
                yield tick, mido.MetaMessage("set_tempo", tempo=quarter_us)
                tick, reached_us = self._tick(beat), reached_us + quarter_us * quarters
            if beat == 0:
                if signature != self._lead_in.signature:
                    yield tick, self._signature_message(signature)
                yield tick, mido.MetaMessage("marker", text=FIRST_DOWNBEAT_MARKER)

    def _signature_message(self, signature: tuple[int, int]) -> mido.MetaMessage:
        return mido.MetaMessage(
            "time_signature",
            numerator=signature[0],
            denominator=signature[1],
            clocks_per_click=self._meter.ticks_per_beat,
        )


def _track(name: str, events: Iterable[_Timed]) -> mido.MidiTrack:
    track, now = mido.MidiTrack([mido.MetaMessage("track_name", name=name)]), 0
    for tick, message in events:
        message.time, now = tick - now, tick
        track.append(message)
    return track
