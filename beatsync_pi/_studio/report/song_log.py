"""What was played, and what the box made of it at the time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from beatsync_pi._engine.core import Command, Meter, Song, StartMode, Stroke, Tick
from beatsync_pi._engine.errors import UserError

LONGEST_MINUTES = 60
MOST_STROKES = 50_000

_PAUSE_BARS = 4


@dataclass(frozen=True)
class SongLog:
    title: str
    source: str  # in words
    meter: Meter
    duration_s: float
    strokes: Sequence[Stroke]  # in order, without the count-in
    clock: Sequence[Tick]  # the tick on each beat, from the box's first downbeat
    daw_beats_s: Sequence[float]
    presses: Sequence[tuple[float, Command]] = ()
    faults: Sequence[tuple[float, str]] = ()


def check_size(path: Path, seconds: float, strokes: int = 0) -> None:
    if seconds > 60 * LONGEST_MINUTES:
        raise UserError(f"{path} is over {LONGEST_MINUTES} minutes, the limit for a report")
    if strokes > MOST_STROKES:
        raise UserError(f"{path} has over {MOST_STROKES} strokes, the limit for a report")


def as_text(name: str) -> str:
    """A name may hold control characters, or bytes that are not text."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", "\N{REPLACEMENT CHARACTER}", name)


def song_strokes(strokes: Sequence[Stroke], downbeat: Tick, song: Song) -> list[Stroke]:
    """Without the count-in or, if there is none, whatever was tried out well before the song."""
    if song.start is StartMode.COUNT_IN:
        return after_count_in(strokes, downbeat)
    pause_s = _PAUSE_BARS * song.meter.beats_per_bar * 60 / downbeat.aim_bpm
    openings = (
        index
        for index, (before, stroke) in enumerate(pairwise(strokes), 1)
        if before.seconds + pause_s < stroke.seconds < downbeat.seconds
    )
    return list(strokes[max(openings, default=0) :])


def after_count_in(strokes: Sequence[Stroke], downbeat: Tick) -> list[Stroke]:
    """The count's last tap is at least an eighth note before the downbeat."""
    start_s = downbeat.seconds - 60 / downbeat.aim_bpm / 4
    return [each for each in strokes if each.seconds > start_s]
