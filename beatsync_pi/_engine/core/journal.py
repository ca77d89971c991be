"""What a core needs to make a song's decisions again. See `bs_entry` in csrc/beatsync.h."""

from typing import NamedTuple

from .events import Command, Drum


class Origin(NamedTuple):
    """All that an armed core which has heard nothing yet carries over from before."""

    frame: int
    lookahead_s: float
    clock_ticks: float
    clock_ticks_per_s: float
    resting_beats_per_s: float


class Struck(NamedTuple):
    frame: int  # the first of the step in which it acted
    seconds: float
    drum: Drum
    strength: float


class Pressed(NamedTuple):
    frame: int
    seconds: float
    command: Command


class Detected(NamedTuple):
    """A block of the audio's onset detection functions: the bytes of a `bs_detection`."""

    frame: int
    levels: bytes


class Lost(NamedTuple):
    """The journal was full from here on."""

    frame: int


Input = Struck | Pressed | Detected
Entry = Origin | Input | Lost
