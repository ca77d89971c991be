"""A song as it is written: its bars, tempos, sections, holds and end.

Ticks are MIDI clock ticks, 24 to the quarter note, from 0 on the first downbeat. Bars count from 0.
"""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

from beatsync_pi._engine.errors import UserError

from ._native import lib
from .meter import TICKS_PER_QUARTER, Meter

MOST_BARS: int = lib.BS_MAX_SONG_BARS
MOST_SECTIONS = 200
MOST_TEMPOS = 4000
LONGEST_SECTION_NAME = 40
SLOWEST_TEMPO, FASTEST_TEMPO = 20, 400  # in quarter notes a minute

_TICKS_PER_WHOLE = 4 * TICKS_PER_QUARTER
_NOTE_VALUES = (1, 2, 4, 8, 16)
_MOST_NOTES_A_BAR = 32
_OPENING_BARS = 4


class Signature(NamedTuple):
    """A bar's time signature, which may be one that no song could be counted in, such as 1/4."""

    notes: int
    note_value: int

    @classmethod
    def of(cls, meter: Meter) -> "Signature":
        return cls(*map(int, str(meter).split("/")))

    def __str__(self) -> str:
        return f"{self.notes}/{self.note_value}"

    def check(self) -> None:
        if self.note_value not in _NOTE_VALUES or not 1 <= self.notes <= _MOST_NOTES_A_BAR:
            raise UserError(f"it has a bar of {self}; the limits are 32 notes, and sixteenths")

    @property
    def ticks(self) -> int:
        return self.notes * _TICKS_PER_WHOLE // self.note_value

    @property
    def ticks_per_beat(self) -> int:
        """Three eighths make a beat in 6/8, and 2/2 is counted in quarter notes."""
        note_ticks = _TICKS_PER_WHOLE // self.note_value
        if self.note_value >= 8 and self.notes % 3 == 0:
            return 3 * note_ticks
        return min(note_ticks, TICKS_PER_QUARTER)

    @property
    def beats(self) -> int:
        return self.ticks // self.ticks_per_beat


class Section(NamedTuple):
    bar: int
    name: str


class WrittenTempo(NamedTuple):
    tick: int
    quarters_per_minute: float


@dataclass(frozen=True)
class Chart:
    """Each tuple is in the song's order. Raises UserError if the chart is past a limit."""

    bars: tuple[Signature, ...]
    tempos: tuple[WrittenTempo, ...] = ()  # only the changes from the first one matter on stage
    sections: tuple[Section, ...] = ()
    after_holds: tuple[int, ...] = ()  # the tick of the beat that follows each held one
    ends: bool = True  # if not, the last bar's signature goes on until RESET

    def __post_init__(self) -> None:
        if not self.bars:
            raise UserError("it has no bars")
        for what, count, most in (
            ("bars", len(self.bars), MOST_BARS),
            ("sections", len(self.sections), MOST_SECTIONS),
            ("holds", len(self.after_holds), MOST_BARS),
            ("changes of tempo", len(self.tempos), MOST_TEMPOS),
        ):
            if count > most:
                raise UserError(f"it has {count} {what}, and the limit is {most}")
        for each in set(self.bars):
            each.check()
        for _, tempo in self.tempos:
            if not SLOWEST_TEMPO <= tempo <= FASTEST_TEMPO:
                raise UserError(
                    f"it has a tempo of {tempo:g}, not within {SLOWEST_TEMPO} to {FASTEST_TEMPO}"
                )
        if any(len(name) > LONGEST_SECTION_NAME for _, name in self.sections):
            raise UserError(f"a section's name is over {LONGEST_SECTION_NAME} characters")
        end = self.bar_lines[-1]
        for what, places, stop in (
            ("sections", [bar for bar, _ in self.sections], len(self.bars)),
            ("tempos", [tick for tick, _ in self.tempos], end),
            ("holds", [tick - 1 for tick in self.after_holds], end),
        ):
            if any(a >= b for a, b in pairwise([-1, *places, stop])):
                raise UserError(f"its {what} are out of order, or outside its bars")

    @cached_property
    def bar_lines(self) -> tuple[int, ...]:
        """The tick on which each bar begins, and the one on which the last ends."""
        return tuple(accumulate((bar.ticks for bar in self.bars), initial=0))

    @property
    def meter(self) -> Meter:
        """What the song is counted in: the commonest signature of its opening, if it can be."""
        for signature, _ in Counter(self.bars[:_OPENING_BARS]).most_common():
            beats = str(signature.beats) if signature.ticks_per_beat == TICKS_PER_QUARTER else None
            with suppress(UserError):
                return Meter.parse(beats or str(signature))
        return Meter()

    def opening_bpm(self, meter: Meter) -> float | None:
        """As a set list would give it: see `Meter.written_bpm`."""
        if not self.tempos:
            return None
        return meter.written_bpm(self.tempos[0].quarters_per_minute / meter.quarters_per_beat)
