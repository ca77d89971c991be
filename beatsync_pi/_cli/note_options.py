"""The flags that say which MIDI notes a kit sends."""

import argparse

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.midi.drum_notes import (
    GENERAL_MIDI,
    PADS,
    DrumNotes,
    Notes,
    listed,
    parse_notes,
)


def add_note_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("MIDI input").add_argument
    for pad in PADS:
        purpose = f"all the {pad}'s notes (default: {listed(GENERAL_MIDI.notes_of(pad))})"
        add(f"--{pad}-notes", type=_notes, action="extend", metavar="N,N", help=purpose)


def notes_from(args: argparse.Namespace) -> DrumNotes:
    return DrumNotes(**{pad: tuple(getattr(args, f"{pad}_notes") or ()) for pad in PADS})


def _notes(text: str) -> Notes:
    try:
        notes = parse_notes(text)
    except UserError as error:
        raise argparse.ArgumentTypeError(f"{error}, not {text!r}") from None
    if not notes:
        raise argparse.ArgumentTypeError("needs a note number, as in 33 or 33,35")
    return notes
