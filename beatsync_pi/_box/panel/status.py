"""All that the box has to show. The OLED draws it, and `beatsync ctl status --json` prints it."""

from dataclasses import dataclass
from enum import StrEnum

from beatsync_pi._box.protocol import InputStatus, OutputStatus, ShownSection
from beatsync_pi._engine.core import State, Status


class Mode(StrEnum):
    STOPPED = "stopped"
    ARMED = "armed"
    COUNTING = "counting"
    LOCKED = "locked"
    UNSURE = "unsure"
    COASTING = "coasting"
    HOLDING = "holding"
    WAITING = "waiting"  # at one of the chart's holds

    @classmethod
    def of(cls, core: Status) -> "Mode":
        if core.waiting:
            return cls.WAITING
        if core.holding:
            return cls.HOLDING
        if core.state is State.IDLE:
            return cls.ARMED if core.armed else cls.STOPPED
        return cls[core.state.name]


@dataclass(frozen=True)
class ShownSong:
    name: str  # empty with no set list
    number: int | None  # in the set list, from 1
    of: int
    meter: str
    beats_per_bar: int
    expected_bpm: float | None


@dataclass(frozen=True)
class Prompt:
    """Takes the whole screen: a few large words, and under them small lines or progress."""

    title: str
    headline: str
    lines: tuple[str, ...] = ()
    steps_done: int = 0
    steps: int = 0


@dataclass(frozen=True)
class BoxStatus:
    state: Mode
    bpm: float  # as written: see `Meter.written_bpm`
    bar: int  # from 1; 0 while stopped
    beat: int
    taps_counted: int
    taps_needed: int
    song: ShownSong
    inputs: tuple[InputStatus, ...]
    outputs: tuple[OutputStatus, ...]
    faults: tuple[str, ...]  # the worst first
    prompt: Prompt | None
    nudged_eighths: int = 0  # how far forward the nudges that still stand have moved the DAW
    section: ShownSection | None = None  # only while a song with sections plays

    @property
    def nudge(self) -> str:
        """As a note value, such as +1/8. Empty if none stands."""
        return f"{self.nudged_eighths:+}/8" if self.nudged_eighths else ""
