"""A part as a MusicXML score: one percussion staff, in one voice with its stems up."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from xml.etree.ElementTree import Element, indent, tostring

from beatsync_pi._engine.core import Meter, Section, Signature
from beatsync_pi._engine.core.meter import TICKS_PER_QUARTER

from .elements import INSTRUMENTS, add, add_bar_rest, add_chord, add_fermata, add_rest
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


def musicxml(part: Part, title: str, sections: Sequence[Section] = ()) -> bytes:
    score = Element("score-partwise", version="4.0")
    add(add(score, "work"), "work-title", _text(title))
    add(add(add(score, "identification"), "encoding"), "software", "BeatSync Pi")
    _add_kit(add(add(score, "part-list"), "score-part", id=_PART_ID))
    _add_measures(add(score, "part", id=_PART_ID), part, dict(sections))
    indent(score)
    return _PROLOGUE + tostring(score, encoding="unicode").encode() + b"\n"


def _text(name: str) -> str:
    return _NOT_CHARACTERS.sub("\N{REPLACEMENT CHARACTER}", _CONTROLS.sub(" ", name))


def _add_kit(kit: Element) -> None:
    add(kit, "part-name", "Drum Set")
    for instrument in INSTRUMENTS.values():
        add(add(kit, "score-instrument", id=instrument.id), "instrument-name", instrument.name)
    for drum, instrument in INSTRUMENTS.items():
        playback = add(kit, "midi-instrument", id=instrument.id)
        add(playback, "midi-channel", GENERAL_MIDI_DRUM_CHANNEL)
        add(playback, "midi-unpitched", GENERAL_MIDI_NOTES[drum] + 1)  # MusicXML counts from 1


def _add_measures(staff: Element, part: Part, section_names: dict[int, str]) -> None:
    bars, length = part.bars, _beat_length(part.meter)
    ruler = bars.ruler
    chords: dict[tuple[int, int], Chords] = defaultdict(lambda: defaultdict(list))
    for note in part.notes:
        bar = bars.bar_at(note.place)
        beat, start = divmod(int(note.place * length) - _divisions(ruler.bar_line(bar)), length)
        chords[bar, beat][start].append(note)
    first_bar, first_beat = min([(0, 0), *chords])
    last_bar = len(part.bars_bpm) - 1
    tempos = _tempo_marks([part.meter.written_bpm(bpm) for bpm in part.bars_bpm])
    tempos[first_bar] = tempos.pop(0)
    for bar in range(first_bar, last_bar + 1):
        measure = add(staff, "measure", number=str(bar + 1) if bar >= -1 else f"X{-bar - 1}")
        if bar < 0:
            measure.set("implicit", "yes")  # bar 1 is the DAW's bar 1, whatever leads into it
        signature = ruler.signature(bar)
        if bar == first_bar or signature != ruler.signature(bar - 1):
            _add_attributes(measure, signature, is_first=bar == first_bar)
        if bar in section_names:
            direction = add(measure, "direction", placement="above")
            add(add(direction, "direction-type"), "rehearsal", _text(section_names[bar]))
        if bar in tempos:
            _add_tempo(measure, tempos[bar], part.meter)
        beats = bars.beats(bar)[first_beat if bar == first_bar else 0 :]
        lengths = [int(beat.share * length) for beat in beats]
        _add_beats(measure, [chords[bar, beat.in_bar] for beat in beats], lengths, part.meter)
        for tick in ruler.chart.after_holds:
            if ruler.bar_at(tick - 1) == bar:
                add_fermata(measure, _divisions(tick - ruler.bar_line(bar)))
        if style := {-1: "light-light", last_bar: "light-heavy"}.get(bar):
            add(add(measure, "barline", location="right"), "bar-style", style)


def _add_beats(
    measure: Element, beats: Sequence[Chords], lengths: Sequence[int], meter: Meter
) -> None:
    if not any(beats):
        add_bar_rest(measure, sum(lengths))
        return
    halves = (0, 2) if lengths == [DIVISIONS] * 4 else ()
    silent_halves = [first for first in halves if not any(beats[first : first + 2])]
    length = _beat_length(meter)
    for group in _beamed_beats(len(beats), meter):
        if group.start in silent_halves:
            add_rest(measure, Symbol(0, HALF_VALUE.length, HALF_VALUE, rest=True))
        elif group.start - 1 not in silent_halves:
            symbols = [
                symbol._replace(start=beat * length + symbol.start)
                for beat in group
                for symbol in spell(sorted(beats[beat]), lengths[beat])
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


def _divisions(ticks: int) -> int:
    return ticks * DIVISIONS // TICKS_PER_QUARTER


def _add_attributes(measure: Element, signature: Signature, *, is_first: bool) -> None:
    attributes = add(measure, "attributes")
    if is_first:
        add(attributes, "divisions", DIVISIONS)
    time = add(attributes, "time")
    add(time, "beats", signature.notes)
    add(time, "beat-type", signature.note_value)
    if is_first:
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
