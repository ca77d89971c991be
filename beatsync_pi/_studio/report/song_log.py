"""What was played, and what the box made of it at the time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from beatsync_pi._engine.core import Command, Meter, Song, StartMode, Stroke, Tick
from beatsync_pi._engine.errors import UserError

from .grid import Grid
from .observations import PLACES
from .played_form import PlayedForm

LONGEST_MINUTES = 60
MOST_STROKES = 50_000

_PAUSE_BARS = 4
_EARLY_BEATS = 0.25  # the count's last tap is at least an eighth note before the downbeat
_DRIFT_SHARE = 0.05  # of the tempo, over the bars before a box that came in late


class DawBeat(NamedTuple):
    seconds: float
    number: float  # from 0, along what was played


@dataclass(frozen=True)
class SongLog:
    title: str
    source: str  # in words
    meter: Meter
    duration_s: float
    strokes: Sequence[Stroke]  # in order, without the count-in
    clock: Sequence[Tick]  # the tick on each beat, from where the box came in
    daw_beats: Sequence[DawBeat]
    from_first_bar: bool = True  # the box's beat 0 is the band's, which the listener's is not
    presses: Sequence[tuple[float, Command]] = ()
    faults: Sequence[tuple[float, str]] = ()
    songs_s: Sequence[float] = ()  # where each song of the file begins, if it has several
    number: int = 1  # of this song among them
    form: PlayedForm | None = None  # the clock is numbered along it

    @cached_property
    def grid(self) -> Grid:
        return Grid(self.meter, self.form.chart if self.form else None)


def check_size(path: Path, seconds: float, strokes: int = 0) -> None:
    if seconds > 60 * LONGEST_MINUTES:
        raise UserError(f"{path} is over {LONGEST_MINUTES} minutes, the limit for a report")
    if strokes > MOST_STROKES:
        raise UserError(f"{path} has over {MOST_STROKES} strokes, the limit for a report")


def as_text(name: str) -> str:
    """A name may hold control characters, or bytes that are not text."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", "\N{REPLACEMENT CHARACTER}", name)


def song_strokes(strokes: Sequence[Stroke], first: Tick, song: Song) -> list[Stroke]:
    """Without the count-in or, if there is none, whatever was tried out well before the song."""
    period_s = 60 / first.aim_bpm
    if song.start is StartMode.COUNT_IN:
        grid, slot = Grid(song.meter, song.form), PLACES * first.number // song.meter.ticks_per_beat
        beats_before = (1 + _DRIFT_SHARE) * grid.written_time(slot) / grid.stretch(slot)
        start_s = first.seconds - (beats_before + _EARLY_BEATS) * period_s
        return [each for each in strokes if each.seconds > start_s]
    pause_s = _PAUSE_BARS * song.meter.beats_per_bar * period_s
    openings = (
        index
        for index, (before, stroke) in enumerate(pairwise(strokes), 1)
        if before.seconds + pause_s < stroke.seconds < first.seconds
    )
    return list(strokes[max(openings, default=0) :])
