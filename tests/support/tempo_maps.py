"""A MIDI file's grid, read back as a DAW would lay it out."""

from fractions import Fraction
from typing import NamedTuple

import mido
import numpy as np

from beatsync_pi._engine.core import Meter

_DEFAULT_QUARTER_US = 500_000


class Grid(NamedTuple):
    beats_s: np.ndarray  # from the marked first downbeat; the last tempo goes on
    signatures: list  # (tick, numerator, denominator)
    quarters_a_minute: list
    first_downbeat_tick: int
    lead_in_bars: Fraction
    notes: list  # (beats from the first downbeat, seconds, note)


def read_grid(source, beats):
    file = mido.MidiFile(source) if not hasattr(source, "read") else mido.MidiFile(file=source)
    tick, seconds, quarter_us = 0, 0.0, _DEFAULT_QUARTER_US
    ticks, times_s, signatures, tempos, notes = [0], [0.0], [], [], []
    for message in mido.merge_tracks(file.tracks, skip_checks=True):
        tick += message.time
        seconds += mido.tick2second(message.time, file.ticks_per_beat, quarter_us)
        if message.type == "set_tempo":
            quarter_us = message.tempo
            tempos.append(mido.tempo2bpm(quarter_us))
            ticks.append(tick)
            times_s.append(seconds)
        elif message.type == "time_signature":
            signatures.append((tick, message.numerator, message.denominator))
        elif message.type == "marker" and message.text == "Bar 1":
            first = tick
        elif message.type == "note_on" and message.velocity:
            notes.append((tick, seconds, message.note))
    meter = Meter.parse("{1}/{2}".format(*signatures[-1]))
    beat_ticks = round(file.ticks_per_beat * meter.quarters_per_beat)
    beyond = beats * beat_ticks + first
    ticks.append(tick + beyond)
    times_s.append(seconds + mido.tick2second(beyond, file.ticks_per_beat, quarter_us))
    _, numerator, denominator = signatures[0]
    return Grid(
        np.interp(first + beat_ticks * np.arange(beats), ticks, times_s),
        signatures,
        tempos,
        first,
        Fraction(first * denominator, 4 * file.ticks_per_beat * numerator),
        [(Fraction(at - first, beat_ticks), at_s, note) for at, at_s, note in notes],
    )
