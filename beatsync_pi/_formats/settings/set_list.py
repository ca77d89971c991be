"""What setlist.toml holds."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated

from beatsync_pi._engine.core import (
    MAX_BPM,
    MIN_BPM,
    CueKind,
    Meter,
    MidiCue,
    SectionCue,
    Song,
    StartMode,
    Tracker,
)
from beatsync_pi._engine.core.song import MAX_COUNT_TAPS, MIN_COUNT_TAPS
from beatsync_pi._engine.errors import UserError

from .cue_text import read_cues, read_section_cues
from .daw_project import LAST_SONG_POSITION, LAST_TICK, DawMeters, read_daw_meters, tick_of_bar
from .schema import ClashError, Tables
from .song_files import file_name
from .values import flag, number, one_of, shown, text, whole

MOST_SONGS = 500


def _meter(value: object) -> Meter:
    try:
        return Meter.parse(str(value))
    except UserError:
        raise UserError(
            f'must be "2/4" to "7/4", "5/8", "6/8", "7/8", "9/8" or "12/8", not {shown(value)}'
        ) from None


class After(StrEnum):
    """What the box does when a song has played to its chart's end."""

    STOP = "stop"
    NEXT = "next"  # go to the next song, and arm
    SEGUE = "segue"  # go straight on into it


@dataclass(frozen=True)
class ListedSong:
    """Programs and bars count from 1, as DAWs show them."""

    name: Annotated[str, text]
    meter: Annotated[Meter | None, _meter] = None  # None: the chart's, or else 4/4
    bpm: Annotated[float | None, number(MIN_BPM, MAX_BPM)] = None
    start: Annotated[StartMode, one_of(*StartMode)] = Song.start
    responsiveness: Annotated[float, number(0, 1)] = Song.responsiveness
    program: Annotated[int | None, whole(1, 128)] = None
    count: Annotated[int | None, whole(MIN_COUNT_TAPS, MAX_COUNT_TAPS)] = None  # None: one bar
    chart: Annotated[str | None, file_name] = None
    learnt: Annotated[str | None, file_name] = None
    follow_form: Annotated[bool, flag] = False
    after: Annotated[After, one_of(*After)] = After.STOP
    cue: Annotated[tuple[MidiCue, ...], read_cues] = ()
    daw_bar: Annotated[int | None, whole(1, LAST_SONG_POSITION + 1)] = None
    daw_meters: Annotated[DawMeters, read_daw_meters] = ()
    section_cues: Annotated[tuple[SectionCue, ...], read_section_cues] = ()

    def __post_init__(self) -> None:
        if self.daw_start_tick > LAST_TICK:
            raise ClashError(
                f"daw_bar {self.daw_bar} is past the last position that MIDI can send, "
                "which is in bar 1024 of 4/4",
                "daw_bar",
            )

    @property
    def has_files(self) -> bool:
        """If so, `known_song.know_listed` gives the whole song."""
        return bool(self.chart or self.learnt)

    @property
    def daw_cues(self) -> tuple[MidiCue, ...]:
        """To send when the song is chosen. The program comes last, after any bank select."""
        program = () if self.program is None else (MidiCue(CueKind.PROGRAM, self.program - 1),)
        return self.cue + program

    @property
    def daw_start_tick(self) -> int:
        return tick_of_bar(self.daw_bar or 1, self.daw_meters)

    def for_core(self, tracker: Tracker) -> Song:
        """Without its chart and what was learnt of it."""
        return Song(
            self.meter or Meter(),
            self.bpm,
            self.start,
            self.responsiveness,
            tracker,
            self.count,
            follows_form=self.follow_form,
            section_cues=self.section_cues,
            daw_start_tick=self.daw_start_tick,
        )


@dataclass(frozen=True)
class SetList:
    songs: Annotated[tuple[ListedSong, ...], Tables(ListedSong, "song", MOST_SONGS)] = ()
