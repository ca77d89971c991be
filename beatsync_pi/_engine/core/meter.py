"""Time signatures, and how their beats relate to a DAW's quarter notes."""

import re
from dataclasses import dataclass

from beatsync_pi._engine.errors import UserError

from ._native import lib

TICKS_PER_QUARTER = 24


@dataclass(frozen=True)
class Meter:
    beats_per_bar: int = 4
    compound: bool = False  # the beat is a dotted quarter note
    in_eighths: bool = False  # the beat is an eighth note

    @classmethod
    def parse(cls, text: str) -> "Meter":
        """Reads `4`, `3/4`, `6/8` or `7/8`."""
        if written := re.fullmatch(r"\s*([0-9]{1,2})\s*(?:/\s*([48])\s*)?", text):
            count, in_eighths = int(written[1]), written[2] == "8"
            if in_eighths and count in (6, 9, 12):
                return cls(count // 3, compound=True)
            if in_eighths and count in (5, 7):
                return cls(count, in_eighths=True)
            if not in_eighths and lib.BS_MIN_BEATS_PER_BAR <= count <= lib.BS_MAX_BEATS_PER_BAR:
                return cls(count)
        raise UserError(
            f"meter {text!r} is not 2 to 7 beats a bar (as 3 or 3/4), 5/8, 6/8, 7/8, 9/8 or 12/8"
        )

    def __str__(self) -> str:
        if self.compound:
            return f"{3 * self.beats_per_bar}/8"
        return f"{self.beats_per_bar}/{8 if self.in_eighths else 4}"

    def written_bpm(self, beats_per_minute: float) -> float:
        """The tempo as people see it. In 5/8 and 7/8 that is in quarter notes, as in a DAW."""
        return beats_per_minute / 2 if self.in_eighths else beats_per_minute

    @property
    def quarters_per_beat(self) -> float:
        return 1.5 if self.compound else 0.5 if self.in_eighths else 1.0

    @property
    def ticks_per_beat(self) -> int:
        return round(TICKS_PER_QUARTER * self.quarters_per_beat)

    @property
    def ticks_per_bar(self) -> int:
        return self.ticks_per_beat * self.beats_per_bar
