"""MusicXML's elements for notes and rests. Its schema fixes the order of their children."""

from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement

from beatsync_pi._engine.core import Drum

from .part import WrittenNote
from .rhythm import Symbol

_MOST_GRACES = 2  # a drag; a longer buzz is written as one too
_GRACE_BEAMS = ("begin", "end")


class Instrument(NamedTuple):
    id: str
    name: str
    step: str  # its line or space, named as in the treble clef
    octave: int


INSTRUMENTS = {
    Drum.KICK: Instrument("kick", "Bass Drum", "F", 4),
    Drum.SNARE: Instrument("snare", "Snare Drum", "C", 5),
}


def add(parent: Element, tag: str, text: object = None, **attributes: str) -> Element:
    child = SubElement(parent, tag, attributes)
    child.text = None if text is None else str(text)
    return child


def add_bar_rest(measure: Element, length: int) -> None:
    element = add(measure, "note")
    add(element, "rest", measure="yes")
    add(element, "duration", length)
    add(element, "voice", 1)


def add_rest(measure: Element, symbol: Symbol) -> None:
    element = add(measure, "note")
    add(element, "rest")
    add(element, "duration", symbol.length)
    _add_value(element, symbol)
    _add_notations(element, symbol, accent=False)


def add_chord(
    measure: Element, symbol: Symbol, notes: Sequence[WrittenNote], beams: Sequence[str]
) -> None:
    """Both drums share one stem, which carries the beams, the bracket and the accent."""
    for note in notes:
        _add_graces(measure, note)
    for index, note in enumerate(notes):
        element = add(measure, "note")
        if index:
            add(element, "chord")
        _add_position(element, note)
        add(element, "duration", symbol.length)
        add(element, "instrument", id=INSTRUMENTS[note.stroke.drum].id)
        _add_value(element, symbol)
        add(element, "stem", "up")
        if note.ghost:
            add(element, "notehead", "normal", parentheses="yes")
        if not index:
            for level, beam in enumerate(beams, 1):
                add(element, "beam", beam, number=str(level))
            _add_notations(element, symbol, accent=any(each.accent for each in notes))


def add_fermata(measure: Element, before: int) -> None:
    """Over the last note or rest that starts less than so far into the measure."""
    start, held = 0, None
    for element in measure.iter("note"):
        if start < before and element.find("chord") is None and element.find("grace") is None:
            start, held = start + int(element.findtext("duration", "0")), element
    if held is not None:
        add(add(held, "notations"), "fermata", type="upright")


def _add_graces(measure: Element, note: WrittenNote) -> None:
    count = min(len(note.graces), _MOST_GRACES)
    for index in range(count):
        element = add(measure, "note")
        add(element, "grace", slash="yes" if count == 1 else "no")
        _add_position(element, note)
        add(element, "instrument", id=INSTRUMENTS[note.stroke.drum].id)
        add(element, "voice", 1)
        add(element, "type", "eighth" if count == 1 else "16th")
        add(element, "stem", "up")
        if count > 1:
            add(element, "beam", _GRACE_BEAMS[index], number="1")
            add(element, "beam", _GRACE_BEAMS[index], number="2")


def _add_position(element: Element, note: WrittenNote) -> None:
    instrument = INSTRUMENTS[note.stroke.drum]
    unpitched = add(element, "unpitched")
    add(unpitched, "display-step", instrument.step)
    add(unpitched, "display-octave", instrument.octave)


def _add_value(element: Element, symbol: Symbol) -> None:
    add(element, "voice", 1)
    add(element, "type", symbol.value.name)
    if symbol.value.dotted:
        add(element, "dot")
    if symbol.tuplet:
        ratio = add(element, "time-modification")
        add(ratio, "actual-notes", symbol.tuplet.notes)
        add(ratio, "normal-notes", symbol.tuplet.notes * 2 // 3)
        add(ratio, "normal-type", symbol.tuplet.unit.name)


def _add_notations(element: Element, symbol: Symbol, *, accent: bool) -> None:
    notations = Element("notations")
    if symbol.tuplet and symbol.tuplet.first:
        add(notations, "tuplet", type="start", bracket="yes", placement="above")
    if symbol.tuplet and symbol.tuplet.last:
        add(notations, "tuplet", type="stop")
    if accent:
        add(add(notations, "articulations"), "accent", placement="above")
    if len(notations):
        element.append(notations)
