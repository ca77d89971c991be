"""The C core, and the values that go into it and come out of it."""

from .binding import LOOKAHEAD_S, LOUDEST_SAMPLE, MAX_PERIOD_FRAMES, Core, period_frames, to_pcm16
from .chart import Chart, Section, Signature, WrittenTempo
from .cues import CueKind, MidiCue, SectionCue
from .events import (
    Command,
    Cue,
    Drum,
    Event,
    Move,
    Pause,
    Resume,
    State,
    Status,
    Stop,
    Stroke,
    Tick,
)
from .journal import Detected, Entry, Input, Lost, Origin, Pressed, Struck
from .learnt import Learnt
from .meter import Meter
from .ruler import Ruler
from .song import MAX_BPM, MIN_BPM, Song, StartMode, Tracker
from .timbre import Sounds, Timbre

__all__ = [
    "LOOKAHEAD_S",
    "LOUDEST_SAMPLE",
    "MAX_BPM",
    "MAX_PERIOD_FRAMES",
    "MIN_BPM",
    "Chart",
    "Command",
    "Core",
    "Cue",
    "CueKind",
    "Detected",
    "Drum",
    "Entry",
    "Event",
    "Input",
    "Learnt",
    "Lost",
    "Meter",
    "MidiCue",
    "Move",
    "Origin",
    "Pause",
    "Pressed",
    "Resume",
    "Ruler",
    "Section",
    "SectionCue",
    "Signature",
    "Song",
    "Sounds",
    "StartMode",
    "State",
    "Status",
    "Stop",
    "Stroke",
    "Struck",
    "Tick",
    "Timbre",
    "Tracker",
    "WrittenTempo",
    "period_frames",
    "to_pcm16",
]
