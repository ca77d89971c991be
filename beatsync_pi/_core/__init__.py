"""The C core, and the values that go into it and come out of it."""

from .binding import LOOKAHEAD_S, LOUDEST_SAMPLE, MAX_PERIOD_FRAMES, Core, period_frames
from .events import Command, Cue, Drum, Event, State, Status, Stop, Stroke, Tick
from .meter import Meter
from .song import MAX_BPM, MIN_BPM, Song, StartMode, Tracker

__all__ = [
    "LOOKAHEAD_S",
    "LOUDEST_SAMPLE",
    "MAX_BPM",
    "MAX_PERIOD_FRAMES",
    "MIN_BPM",
    "Command",
    "Core",
    "Cue",
    "Drum",
    "Event",
    "Meter",
    "Song",
    "StartMode",
    "State",
    "Status",
    "Stop",
    "Stroke",
    "Tick",
    "Tracker",
    "period_frames",
]
