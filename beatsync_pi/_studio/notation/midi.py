"""A part as a track of a standard MIDI file."""

from collections.abc import Iterator

import mido

from beatsync_pi._engine.core import Drum, Stroke
from beatsync_pi._formats.midi.drum_notes import MAX_VELOCITY

from .part import GENERAL_MIDI_DRUM_CHANNEL, GENERAL_MIDI_NOTES, Part

_NOTES_PER_QUARTER = 8  # a note is held for a thirty-second


def drum_track(part: Part, ticks_per_quarter: int, first_downbeat_tick: int) -> mido.MidiTrack:
    """Velocities are as played. What would come before tick 0 is left out."""
    held_ticks = max(1, ticks_per_quarter // _NOTES_PER_QUARTER)
    events = []
    for drum, key in GENERAL_MIDI_NOTES.items():
        hits = {
            tick: stroke
            for from_downbeat, stroke in _hits(part, drum, ticks_per_quarter)
            if (tick := first_downbeat_tick + from_downbeat) >= 0
        }
        ticks = sorted(hits)
        for index, tick in enumerate(ticks):
            velocity = max(1, min(round(hits[tick].strength * MAX_VELOCITY), MAX_VELOCITY))
            end = min([tick + held_ticks, *ticks[index + 1 : index + 2]])
            events += [(tick, velocity, key), (end, 0, key)]

    track = mido.MidiTrack([mido.MetaMessage("track_name", name="Kick and snare")])
    channel, now = GENERAL_MIDI_DRUM_CHANNEL - 1, 0
    for tick, velocity, key in sorted(events):  # at one tick, notes end before others begin
        kind = "note_on" if velocity else "note_off"
        track.append(
            mido.Message(kind, channel=channel, note=key, velocity=velocity, time=tick - now)
        )
        now = tick
    return track


def _hits(part: Part, drum: Drum, ticks_per_quarter: int) -> Iterator[tuple[int, Stroke]]:
    """Grace strokes lead their note by as long as they did when played."""
    ticks_per_beat = ticks_per_quarter * part.meter.quarters_per_beat
    for note in part.notes:
        if note.stroke.drum == drum:
            tick = round(note.place * ticks_per_beat)
            for grace in note.graces:
                lead_beats = (note.stroke.seconds - grace.seconds) * part.bpm_at(note.place) / 60
                yield tick - max(1, round(lead_beats * ticks_per_beat)), grace
            yield tick, note.stroke
