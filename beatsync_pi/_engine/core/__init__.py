"""The C core, and the values that go into it and come out of it."""

from .binding import LOOKAHEAD_S, LOUDEST_SAMPLE, MAX_PERIOD_FRAMES, Core, period_frames, to_pcm16
from .events import Command, Cue, Drum, Event, State, Status, Stop, Stroke, Tick
from .journal import Detected, Entry, Input, Lost, Origin, Pressed, Struck
from .meter import Meter
from .song import MAX_BPM, MIN_BPM, Song, StartMode, Tracker
from .timbre import Sounds, Timbre

__all__ = [
    "LOOKAHEAD_S",
    "LOUDEST_SAMPLE",
    "MAX_BPM",
    "MAX_PERIOD_FRAMES",
    "MIN_BPM",
    "Command",
    "Core",
    "Cue",
    "Detected",
    "Drum",
    "Entry",
    "Event",
    "Input",
    "Lost",
    "Meter",
    "Origin",
    "Pressed",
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
    "period_frames",
    "to_pcm16",
]
