"""What setlist.toml holds."""

from dataclasses import dataclass, field
from typing import Annotated

from beatsync_pi._engine.core import MAX_BPM, MIN_BPM, Meter, Song, StartMode, Tracker
from beatsync_pi._engine.core.song import MAX_COUNT_TAPS, MIN_COUNT_TAPS
from beatsync_pi._engine.errors import UserError

from .schema import Tables
from .values import number, one_of, shown, text, whole

MOST_SONGS = 500


def _meter(value: object) -> Meter:
    try:
        return Meter.parse(str(value))
    except UserError:
        raise UserError(
            f'must be "2/4" to "7/4", "5/8", "6/8", "7/8", "9/8" or "12/8", not {shown(value)}'
        ) from None


@dataclass(frozen=True)
class ListedSong:
    name: Annotated[str, text]
    meter: Annotated[Meter, _meter] = field(default_factory=Meter)
    bpm: Annotated[float | None, number(MIN_BPM, MAX_BPM)] = None
    start: Annotated[StartMode, one_of(*StartMode)] = Song.start
    responsiveness: Annotated[float, number(0, 1)] = Song.responsiveness
    program: Annotated[int | None, whole(1, 128)] = None  # from 1, as DAWs show it
    count: Annotated[int | None, whole(MIN_COUNT_TAPS, MAX_COUNT_TAPS)] = None  # None: one bar

    def for_core(self, tracker: Tracker) -> Song:
        return Song(self.meter, self.bpm, self.start, self.responsiveness, tracker, self.count)


@dataclass(frozen=True)
class SetList:
    songs: Annotated[tuple[ListedSong, ...], Tables(ListedSong, "song", MOST_SONGS)] = ()
