"""A part as a MusicXML score: one percussion staff, in one voice with its stems up."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from xml.etree.ElementTree import Element, indent, tostring

from beatsync_pi._engine.core import Meter

from .elements import INSTRUMENTS, add, add_bar_rest, add_chord, add_rest
from .part import GENERAL_MIDI_DRUM_CHANNEL, GENERAL_MIDI_NOTES, Part, WrittenNote
from .rhythm import DIVISIONS, HALF_VALUE, Symbol, beams, spell

_PROLOGUE = b"""<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" \
"http://www.musicxml.org/dtds/partwise.dtd">
"""
_PART_ID = "drums"
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]+")
_NOT_CHARACTERS = re.compile(r"[\ud800-\udfff\ufffe\uffff]")  # as in a file name that is not UTF-8
_TEMPO_BARS = 4  # a new tempo is marked once it has held this long
_TEMPO_CHANGE = 0.06

Chords = dict[int, list[WrittenNote]]  # a beat's, by their start within it


def musicxml(part: Part, title: str) -> bytes:
    score = Element("score-partwise", version="4.0")
    text = _NOT_CHARACTERS.sub("\N{REPLACEMENT CHARACTER}", _CONTROLS.sub(" ", title))
    add(add(score, "work"), "work-title", text)
    add(add(add(score, "identification"), "encoding"), "software", "BeatSync Pi")
    _add_kit(add(add(score, "part-list"), "score-part", id=_PART_ID))
    _add_measures(add(score, "part", id=_PART_ID), part)
    indent(score)
    return _PROLOGUE + tostring(score, encoding="unicode").encode() + b"\n"


def _add_kit(kit: Element) -> None:
    add(kit, "part-name", "Drum Set")
    for instrument in INSTRUMENTS.values():
        add(add(kit, "score-instrument", id=instrument.id), "instrument-name", instrument.name)
    for drum, instrument in INSTRUMENTS.items():
        playback = add(kit, "midi-instrument", id=instrument.id)
        add(playback, "midi-channel", GENERAL_MIDI_DRUM_CHANNEL)
        add(playback, "midi-unpitched", GENERAL_MIDI_NOTES[drum] + 1)  # MusicXML counts from 1


def _add_measures(staff: Element, part: Part) -> None:
    per_bar = part.meter.beats_per_bar
    chords: dict[int, Chords] = defaultdict(lambda: defaultdict(list))
    for note in part.notes:
        beat, start = divmod(int(note.place * _beat_length(part.meter)), _beat_length(part.meter))
        chords[beat][start].append(note)
    first_beat = min([0, *chords])
    first_bar, last_bar = first_beat // per_bar, len(part.bars_bpm) - 1
    tempos = _tempo_marks([part.meter.written_bpm(bpm) for bpm in part.bars_bpm])
    tempos[first_bar] = tempos.pop(0)
    for bar in range(first_bar, last_bar + 1):
        measure = add(staff, "measure", number=str(bar + 1) if bar >= -1 else f"X{-bar - 1}")
        if bar < 0:
            measure.set("implicit", "yes")  # bar 1 is the DAW's bar 1, whatever leads into it
        if bar == first_bar:
            _add_attributes(measure, part.meter)
        if bar in tempos:
            _add_tempo(measure, tempos[bar], part.meter)
        beats = range(max(bar * per_bar, first_beat), (bar + 1) * per_bar)
        _add_beats(measure, [chords[beat] for beat in beats], part.meter)
        if style := {-1: "light-light", last_bar: "light-heavy"}.get(bar):
            add(add(measure, "barline", location="right"), "bar-style", style)


def _add_beats(measure: Element, beats: Sequence[Chords], meter: Meter) -> None:
    if not any(beats):
        add_bar_rest(measure, len(beats) * _beat_length(meter))
        return
    halves = (0, 2) if meter == Meter(4) and len(beats) == meter.beats_per_bar else ()
    silent_halves = [first for first in halves if not any(beats[first : first + 2])]
    length = _beat_length(meter)
    for group in _beamed_beats(len(beats), meter):
        if group.start in silent_halves:
            add_rest(measure, Symbol(0, HALF_VALUE.length, HALF_VALUE, rest=True))
        elif group.start - 1 not in silent_halves:
            symbols = [
                symbol._replace(start=beat * length + symbol.start)
                for beat in group
                for symbol in spell(sorted(beats[beat]), length)
            ]
            beamed = beams(symbols)
            for symbol in symbols:
                if symbol.rest:
                    add_rest(measure, symbol)
                else:
                    beat, start = divmod(symbol.start, length)
                    add_chord(measure, symbol, beats[beat][start], beamed.get(symbol.start, ()))


def _beamed_beats(beats: int, meter: Meter) -> list[range]:
    """Each beat by itself, except that 5/8 is beamed as 2+3 and 7/8 as 2+2+3."""
    starts = range(0, max(beats - 1, 1), 2) if meter.in_eighths else range(beats)
    return [range(start, stop) for start, stop in pairwise([*starts, beats])]


def _beat_length(meter: Meter) -> int:
    return round(DIVISIONS * meter.quarters_per_beat)


def _add_attributes(measure: Element, meter: Meter) -> None:
    attributes = add(measure, "attributes")
    add(attributes, "divisions", DIVISIONS)
    time = add(attributes, "time")
    for tag, number in zip(("beats", "beat-type"), str(meter).split("/"), strict=True):
        add(time, tag, number)
    add(add(attributes, "clef"), "sign", "percussion")


def _tempo_marks(bars_bpm: Sequence[float]) -> dict[int, int]:
    """By bar: the opening tempo, and each real change. A band's drift is not worth reading."""
    marked = median(bars_bpm[:_TEMPO_BARS])
    marks = {0: round(marked)}
    for bar in range(1, len(bars_bpm) - _TEMPO_BARS + 1):
        coming = bars_bpm[bar : bar + _TEMPO_BARS]
        if all(abs(bpm / marked - 1) > _TEMPO_CHANGE for bpm in coming):
            marked = median(coming)
            marks[bar] = round(marked)
    return marks


def _add_tempo(measure: Element, bpm: int, meter: Meter) -> None:
    direction = add(measure, "direction", placement="above")
    metronome = add(add(direction, "direction-type"), "metronome")
    add(metronome, "beat-unit", "quarter")
    if meter.compound:
        add(metronome, "beat-unit-dot")
    add(metronome, "per-minute", bpm)
    add(direction, "sound", tempo=f"{bpm * meter.quarters_per_beat if meter.compound else bpm:g}")
