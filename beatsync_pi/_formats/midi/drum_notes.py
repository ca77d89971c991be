"""Which drum a MIDI note is: General MIDI, what Roland kits add to it, and a kit's own notes."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from beatsync_pi._engine.core import Drum, Stroke
from beatsync_pi._engine.errors import UserError

MAX_VELOCITY = 127
MAX_NOTE = 127

Notes = tuple[int, ...]

PADS = {"kick": Drum.KICK, "snare": Drum.SNARE, "hat": Drum.CYMBAL}
_USUAL_PADS: dict[str, Notes] = {
    "kick": (35, 36),
    "snare": (37, 38, 39, 40),  # side stick, head, hand clap, rim shot
    "hat": (22, 26, 42, 46),  # 22 and 26 are the edge of a Roland hi-hat
}
_REST_OF_KIT = {
    Drum.TOM: (41, 43, 45, 47, 48, 50, 58),  # 58 is the rim of a Roland floor tom
    Drum.CYMBAL: (51, 53, 59),  # the ride
    Drum.CRASH: (49, 52, 55, 57),
    Drum.HAT_PEDAL: (44,),
}


class MidiNote(NamedTuple):
    seconds: float
    number: int
    velocity: int


@dataclass(frozen=True)
class DrumNotes:
    """A pad's own notes replace its usual ones, and lose any other meaning. None given: usual."""

    kick: Notes = ()
    snare: Notes = ()
    hat: Notes = ()

    def __post_init__(self) -> None:
        for (pad, notes), (other_pad, other_notes) in combinations(self.given.items(), 2):
            if shared := set(notes) & set(other_notes):
                raise UserError(f"note {min(shared)} is given to both {pad} and {other_pad}")

    @property
    def given(self) -> dict[str, Notes]:
        return {pad: notes for pad, notes in asdict(self).items() if notes}

    @cached_property
    def drum_of_note(self) -> Mapping[int, Drum]:
        rest = {note: drum for drum, notes in _REST_OF_KIT.items() for note in notes}
        return rest | {note: drum for pad, drum in PADS.items() for note in self.notes_of(pad)}

    def notes_of(self, pad: str) -> Notes:
        return self.given.get(pad) or self._without_given(_USUAL_PADS[pad])

    def overridden_by(self, newer: "DrumNotes") -> "DrumNotes":
        kept = {pad: newer._without_given(notes) for pad, notes in self.given.items()}
        return DrumNotes(**kept | newer.given)

    def stroke(self, seconds: float, note: int, velocity: int) -> Stroke | None:
        """None for a note that is no part of the kit, and for velocity 0, which ends a note."""
        drum = self.drum_of_note.get(note)
        if drum is None or velocity == 0:
            return None
        return Stroke(seconds, drum, velocity / MAX_VELOCITY)

    def _without_given(self, notes: Notes) -> Notes:
        taken = {note for given in self.given.values() for note in given}
        return tuple(note for note in notes if note not in taken)


GENERAL_MIDI = DrumNotes()
DRUM_OF_NOTE = GENERAL_MIDI.drum_of_note
stroke_of_note = GENERAL_MIDI.stroke


def parse_notes(written: object) -> Notes:
    """Reads `33`, `"33, 35"` or `[33, 35]`. Names are refused: makers disagree on which C is C1."""
    words = re.findall(r"[^\s,;\[\]'\"]+", unicodedata.normalize("NFKC", str(written)))
    if not all(re.fullmatch("[0-9]{1,3}", word) and int(word) <= MAX_NOTE for word in words):
        raise UserError(f"must be note numbers from 0 to {MAX_NOTE}, as in 33,35")
    return tuple(sorted(set(map(int, words))))


def listed(notes: Notes) -> str:
    return ", ".join(map(str, notes))
