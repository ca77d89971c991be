"""A Standard MIDI File whose tempo track lays a DAW's grid on the performance.

Time zero is the recording's first sample. A lead-in fills the time before the first downbeat, and
from there each beat has a tempo of its own. With its signatures and markers, it is a chart too.
"""

from collections.abc import Iterator, Sequence

import mido

from beatsync_pi._engine.core import Section, Signature
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.midi.midi_writing import Timed, midi_bytes, track_of

from .grid import Grid
from .lead_in import SHORTEST_LEAD_IN_S, SIXTEENTH_TICKS, TICKS_PER_QUARTER, choose_lead_in
from .observations import PLACES
from .timeline import Timeline

_HOLD_MARKER = "hold"
_LONGEST_QUARTER_US = 0xFFFFFF  # all that a tempo's three bytes hold
_DRUM_CHANNEL = 9
_HIGH_BLOCK, _LOW_BLOCK, _CLICK_VELOCITY = 76, 77, 100


class TempoMap:
    def __init__(
        self, timeline: Timeline, grid: Grid, title: str, sections: Sequence[Section] = ()
    ) -> None:
        """`timeline` covers whole bars. Any that began before the recording did are left out, and
        a downbeat too soon for any lead-in is moved to time zero."""
        self._grid, self._title, self._sections = grid, title, sections
        slots = [round(PLACES * beat) for beat in timeline.beats]
        times_s = dict(zip(slots, timeline.times_s, strict=True))
        bars = range(grid.bar_at(slots[-1]))
        recorded = (bar for bar in bars if times_s[grid.bar_line(bar)] >= -SHORTEST_LEAD_IN_S)
        self._bars = bars[next(recorded, -1) :]
        first = grid.bar_line(self._bars.start)
        self._times_s = {slot: seconds for slot, seconds in times_s.items() if slot >= first}
        beat_s = timeline.seconds_at(first / PLACES + 1) - times_s[first]
        self._lead_in = choose_lead_in(times_s[first], beat_s, grid.meter)
        self._slot_ticks = round(TICKS_PER_QUARTER * grid.meter.quarters_per_beat / PLACES)
        self.first_downbeat_tick = self._lead_in.ticks - first * self._slot_ticks  # of bar 1

    def file_with(self, notes: mido.MidiTrack) -> bytes:
        end = self._bar_tick(self._bars.stop), mido.MetaMessage("end_of_track")
        events = [*self._signatures(), *self._markers(), *self._tempos(), end]
        return midi_bytes([track_of(self._title, events), notes], TICKS_PER_QUARTER)

    def click_track(self) -> mido.MidiTrack:
        """Wood blocks on the beats, to check the grid by ear."""
        events: list[Timed] = []
        for slot in self._grid.beat_slots(self._bars)[:-1]:
            note = _LOW_BLOCK if self._grid.in_bar(slot) else _HIGH_BLOCK
            key = {"channel": _DRUM_CHANNEL, "note": note, "velocity": _CLICK_VELOCITY}
            events.append((self._tick(slot), mido.Message("note_on", **key)))
            events.append((self._tick(slot) + SIXTEENTH_TICKS, mido.Message("note_off", **key)))
        return track_of("Click", events)

    def _tick(self, slot: int) -> int:
        return self.first_downbeat_tick + slot * self._slot_ticks

    def _bar_tick(self, bar: int) -> int:
        return self._tick(self._grid.bar_line(bar))

    def _signatures(self) -> Iterator[Timed]:
        last: Signature | None = None
        if self._lead_in.ticks:
            last = self._lead_in.signature
            yield 0, _signature_message(last)
        for bar in self._bars:
            if last != (last := self._grid.ruler.signature(bar)):
                yield self._bar_tick(bar), _signature_message(last)

    def _markers(self) -> Iterator[Timed]:
        ruler, first = self._grid.ruler, self._bars.start
        texts = [(self._bar_tick(first), f"Bar {first + 1}")]
        texts += [(self._bar_tick(bar), name) for bar, name in self._sections if bar in self._bars]
        for slot in self._grid.after_holds:
            if (bar := self._grid.bar_at(slot - 1)) in self._bars:
                signature = ruler.signature(bar)
                beat_ticks = 4 * TICKS_PER_QUARTER * signature.notes // signature.note_value
                texts.append((self._tick(slot) - beat_ticks // signature.beats, _HOLD_MARKER))
        return ((tick, mido.MetaMessage("marker", text=text)) for tick, text in texts)

    def _tempos(self) -> Iterator[Timed]:
        """A tempo aims at its beat from where the last ended, so no rounding adds up."""
        tick, reached_us = 0, 0.0
        for slot, seconds in self._times_s.items():
            if quarters := (self._tick(slot) - tick) / TICKS_PER_QUARTER:
                quarter_us = round((seconds * 1e6 - reached_us) / quarters)
                if quarter_us > _LONGEST_QUARTER_US:
                    raise UserError(
                        f"{self._title}: the hold in bar {self._grid.bar_at(slot - 1) + 1} lasts "
                        f"{seconds - reached_us / 1e6:.0f} s, and the limit for a MIDI file "
                        f"is {quarters * _LONGEST_QUARTER_US // 1e6:.0f} s"
                    )
                yield tick, mido.MetaMessage("set_tempo", tempo=quarter_us)
                tick, reached_us = self._tick(slot), reached_us + quarter_us * quarters


def _signature_message(signature: Signature) -> mido.MetaMessage:
    return mido.MetaMessage(
        "time_signature",
        numerator=signature.notes,
        denominator=signature.note_value,
        clocks_per_click=signature.ticks_per_beat,
    )
