"""What rehearsals taught of a song. See `bs_rehearsals` in csrc/beatsync.h.

Beats are the meter's, all of one length, from 0 on the first downbeat.
"""

from dataclasses import dataclass

from beatsync_pi._engine.errors import UserError

from ._native import lib
from .chart import Chart
from .meter import Meter

MOST_BEATS: int = lib.BS_MAX_SONG_BEATS
SLOTS_PER_BEAT: int = lib.BS_SLOTS_PER_BEAT
VOICES: int = lib.BS_REHEARSED_VOICES
WIDEST_HABIT = 4
MOST_TAKES = 16


@dataclass(frozen=True)
class Learnt:
    meter: Meter
    chart: Chart  # the one it was learnt with, or else the form that was found, which has no end
    takes: tuple[str, ...]  # their names
    bpms: tuple[float, ...]  # for each beat: its mean tempo in the rehearsals, in beats a minute
    habits: tuple[float, ...]  # for each beat: the tempo to expect, over the written one
    trusts: tuple[float, ...]  # for each beat, 0 to 1: how alike the takes were there
    chances: bytes  # for each slot of each beat, and each voice: how often it played, of 255

    def __post_init__(self) -> None:
        beats = len(self.bpms)
        if not 0 < beats <= MOST_BEATS:
            raise UserError(f"it has {beats} beats, and the limit is {MOST_BEATS}")
        if not (
            len(self.habits) == len(self.trusts) == beats
            and len(self.chances) == beats * SLOTS_PER_BEAT * VOICES
            and 0 < len(self.takes) <= MOST_TAKES
            and all(0 < bpm < 10_000 for bpm in self.bpms)
            and all(1 / WIDEST_HABIT <= habit <= WIDEST_HABIT for habit in self.habits)
            and all(0 <= trust <= 1 for trust in self.trusts)
        ):
            raise UserError("it is damaged")
