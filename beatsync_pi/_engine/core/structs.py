"""Between the core's C structures and Python's values."""

from typing import Any

from ._native import ffi, lib
from .events import Command, Cue, Drum, Event, State, Stop, Stroke, Tick
from .journal import Detected, Entry, Lost, Origin, Pressed, Struck
from .song import Song

_STATES = {state.value: state for state in State}  # an enum call per tick is ten times slower


def c_song(song: Song) -> Any:
    fields = {
        "beats_per_bar": song.meter.beats_per_bar,
        "compound": song.meter.compound,
        "in_eighths": song.meter.in_eighths,
        "count_taps": song.count_taps or 0,
        "expected_bpm": song.expected_bpm or 0,
        "responsiveness": song.responsiveness,
        "start": getattr(lib, f"BS_START_{song.start.name}"),
        "tracker": getattr(lib, f"BS_TRACKER_{song.tracker.name}"),
    }
    return ffi.new("bs_song *", fields)


def event_of(raw: Any, zero_s: float) -> Event:
    kind, seconds = raw.kind, raw.seconds - zero_s
    if kind == lib.BS_EVENT_TICK:
        return Tick(seconds, raw.tick, raw.bpm, raw.aim_beat, raw.aim_bpm, _STATES[raw.state])
    if kind == lib.BS_EVENT_STROKE:
        return Stroke(seconds, Drum(raw.drum), raw.strength)
    if kind == lib.BS_EVENT_CUE:
        return Cue(seconds, raw.bpm, raw.tick)
    return Stop(seconds)


def entry_of(raw: Any) -> Entry:
    if raw.kind == lib.BS_ENTRY_STROKE:
        return Struck(raw.frame, raw.seconds, Drum(raw.drum), raw.strength)
    if raw.kind == lib.BS_ENTRY_COMMAND:
        return Pressed(raw.frame, raw.seconds, Command(raw.command))
    if raw.kind == lib.BS_ENTRY_DETECTION:
        return Detected(raw.frame, bytes(ffi.buffer(ffi.addressof(raw, "detection"))))
    if raw.kind == lib.BS_ENTRY_ORIGIN:
        return Origin(raw.frame, *(getattr(raw.origin, name) for name in Origin._fields[1:]))
    return Lost(raw.frame)
