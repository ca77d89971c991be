"""Where a bar lies in a DAW project that holds the whole show, in all of its meters."""

import re
from typing import NamedTuple

from beatsync_pi._engine.core import Signature
from beatsync_pi._engine.core.meter import TICKS_PER_QUARTER
from beatsync_pi._engine.errors import UserError

from .values import shown

TICKS_PER_SIXTEENTH = TICKS_PER_QUARTER // 4
LAST_SONG_POSITION = 16383  # in sixteenths: the most that MIDI can say
LAST_TICK = LAST_SONG_POSITION * TICKS_PER_SIXTEENTH
MOST_METER_CHANGES = 200

_CHANGE = re.compile(
    r"([1-9]|[12][0-9]|3[0-2]) ?/ ?(1|2|4|8|16)(?: (?:from|at) (?:bar )?([0-9]{1,5}))?",
    re.IGNORECASE,
)
_EXAMPLE = '"4/4, 6/8 from bar 65, 4/4 from bar 97"'


class MeterChange(NamedTuple):
    bar: int  # from 1
    signature: Signature


DawMeters = tuple[MeterChange, ...]
_OPENING = MeterChange(1, Signature(4, 4))


def read_daw_meters(value: object) -> DawMeters:
    parts = re.split("[,;]", value) if isinstance(value, str) else [""]
    if len(parts) > MOST_METER_CHANGES:
        raise UserError(f"has {len(parts)} meters; the limit is {MOST_METER_CHANGES}")
    changes: list[MeterChange] = []
    for part in parts:
        written = _CHANGE.fullmatch(" ".join(part.split()))
        if not written or (changes and not written[3]):
            raise UserError(f"must be like {_EXAMPLE}, not {shown(part.strip() or value)}")
        bar = int(written[3] or 1)
        if bar <= (changes[-1].bar if changes else 0):
            raise UserError(f"must have its bars in rising order from 1, but has bar {bar}")
        changes.append(MeterChange(bar, Signature(int(written[1]), int(written[2]))))
    return tuple(changes)


def daw_meters_text(changes: DawMeters) -> str:
    return ", ".join(f"{each}{f' from bar {bar}' if bar > 1 else ''}" for bar, each in changes)


def signature_at(bar: int, changes: DawMeters) -> Signature:
    return [change.signature for change in (_OPENING, *changes) if change.bar <= bar][-1]


def tick_of_bar(bar: int, changes: DawMeters) -> int:
    """The project is in 4/4 until its first change."""
    earlier = [_OPENING, *(change for change in changes if change.bar < bar)]
    ends = [change.bar for change in earlier[1:]] + [bar]
    return sum((end - start) * each.ticks for (start, each), end in zip(earlier, ends, strict=True))
