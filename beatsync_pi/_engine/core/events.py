"""What the core reports, and the commands it takes. Times are seconds since the first sample.

Tempos are in the meter's beats, so in 7/8 they count eighths: see `Meter.written_bpm`.
"""

from enum import IntEnum
from typing import NamedTuple

from ._native import lib


class Drum(IntEnum):
    KICK = lib.BS_KICK
    SNARE = lib.BS_SNARE
    TOM = lib.BS_TOM
    CYMBAL = lib.BS_CYMBAL  # hi-hat or ride, played with a stick
    CRASH = lib.BS_CRASH
    HAT_PEDAL = lib.BS_HAT_PEDAL


class State(IntEnum):
    IDLE = lib.BS_IDLE
    COUNTING = lib.BS_COUNTING
    LOCKED = lib.BS_LOCKED
    UNSURE = lib.BS_UNSURE
    COASTING = lib.BS_COASTING


class Command(IntEnum):
    """See `bs_command` in csrc/beatsync.h."""

    ARM = lib.BS_ARM
    RESET = lib.BS_RESET
    TAP = lib.BS_TAP
    DOWNBEAT = lib.BS_DOWNBEAT
    NUDGE_BACK = lib.BS_NUDGE_BACK
    NUDGE_FORWARD = lib.BS_NUDGE_FORWARD
    HOLD = lib.BS_HOLD
    FOLLOW = lib.BS_FOLLOW
    REPEAT_SECTION = lib.BS_REPEAT_SECTION
    NEXT_SECTION = lib.BS_NEXT_SECTION
    SEGUE = lib.BS_SEGUE


class Stroke(NamedTuple):
    seconds: float
    drum: Drum
    strength: float  # 0 to 1, on the scale of MIDI velocity


class Tick(NamedTuple):
    """One MIDI clock, reported a lookahead before it is due."""

    seconds: float
    number: int  # 0 on the song's first downbeat, -1 while stopped or waiting at a hold
    bpm: float  # the clock's own tempo
    aim_beat: float  # where the clock ought to be at `seconds`
    aim_bpm: float  # and the tempo that would keep it there
    state: State


class Cue(NamedTuple):
    """The song will begin at `seconds`."""

    seconds: float
    bpm: float
    tick: int = 0  # a later bar line, if the band began with no count


class Stop(NamedTuple):
    """The song, or its cue, is over."""

    seconds: float
    end_s: float | None = None  # if it played to its chart's end: when that is, a tick later


class Pause(NamedTuple):
    """A hold. It follows the last tick of the held beat, and the song waits before `tick`."""

    seconds: float
    tick: int


class Resume(NamedTuple):
    """The song will go on at `seconds`. `tick` is the pause's, unless a move was asked for."""

    seconds: float
    bpm: float
    tick: int


class Move(NamedTuple):
    """`tick` will come in place of the bar line `from_tick`. That is a beat away, or less if the
    drummer asked late. Until then the ticks count on as they were."""

    seconds: float
    from_tick: int
    tick: int


Event = Stroke | Tick | Cue | Stop | Pause | Resume | Move


class Status(NamedTuple):
    state: State
    armed: bool
    playing: bool
    holding: bool
    seconds: float  # input consumed so far
    bpm: float
    bar: int  # from 1; 0 while stopped
    beat: int  # within the bar, from 1; 0 while stopped
    confidence: float
    taps_counted: int
    taps_needed: int
    peaks: tuple[float, float]  # of each input, full scale 1
    nudged_eighths: int = 0  # how far the nudges that still stand have moved the clock forward
    waiting: bool = False  # at one of the chart's holds
    has_ended: bool = False  # the last song played to its end, and nothing has been armed since
    move_bar: int = 0  # from 1: where the coming bar line leads, if not straight on
    heard_bar: int = 0  # from 1: where the band is heard, if that is elsewhere in a learnt song
