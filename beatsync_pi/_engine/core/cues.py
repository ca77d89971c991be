"""The MIDI that a song asks for, to choose it in a DAW or to change patches and lights."""

from enum import StrEnum
from typing import NamedTuple


class CueKind(StrEnum):
    PROGRAM = "program"
    NOTE = "note"
    CONTROLLER = "controller"
    SONG_SELECT = "song-select"


class MidiCue(NamedTuple):
    """Its numbers are as they go on the wire, from 0."""

    kind: CueKind
    number: int
    value: int = 127  # a note's velocity, or a controller's value
    channel: int | None = None  # None: each output's own


class SectionCue(NamedTuple):
    section: str  # sent at the start of every section of this name, in any letter case
    cue: MidiCue
