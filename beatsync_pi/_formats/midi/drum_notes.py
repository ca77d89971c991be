"""Which drum a MIDI note is: General MIDI percussion, and what Roland kits add to it."""

from beatsync_pi._engine.core import Drum, Stroke

MAX_VELOCITY = 127

_NOTES = {
    Drum.KICK: (35, 36),
    Drum.SNARE: (37, 38, 39, 40),  # side stick, head, hand clap, rim shot
    Drum.TOM: (41, 43, 45, 47, 48, 50, 58),  # 58 is the rim of a Roland floor tom
    Drum.CYMBAL: (22, 26, 42, 46, 51, 53, 59),  # 22 and 26 are the edge of a Roland hi-hat
    Drum.CRASH: (49, 52, 55, 57),
    Drum.HAT_PEDAL: (44,),
}
DRUM_OF_NOTE = {note: drum for drum, notes in _NOTES.items() for note in notes}


def stroke_of_note(seconds: float, note: int, velocity: int) -> Stroke | None:
    """None for a note that is no part of a drum kit, and for velocity 0, which ends a note."""
    drum = DRUM_OF_NOTE.get(note)
    if drum is None or velocity == 0:
        return None
    return Stroke(seconds, drum, velocity / MAX_VELOCITY)
