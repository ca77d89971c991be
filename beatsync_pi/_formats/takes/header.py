"""A take's first line. docs/reference/takes.md describes the format."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

from beatsync_pi._engine.core import Core, Meter, Origin, Song, StartMode, Tracker
from beatsync_pi._engine.errors import UserError

from .rows import LONGEST_HEADER_BYTES, MISTAKES, checked

if TYPE_CHECKING:
    from beatsync_pi._formats.settings import Settings

VERSION = 3


@dataclass(frozen=True)
class Header:
    name: str
    song: Song
    date_s: float  # Unix time by the box's clock, which may be wrong
    rate_hz: int
    channels: int  # 0 for MIDI drums
    origin: Origin
    zero_frame: int  # the take's time zero, and its audio's first sample
    settings: dict[str, Any]
    is_known: bool = False  # the next line has more of the song: see `known_line`

    @property
    def first_output(self) -> tuple[str, float]:
        """Its profile, and its offset in seconds."""
        with suppress(*MISTAKES):
            output = self.settings["outputs"][0]
            return checked(str, output["profile"]), checked(float, output["offset_ms"]) / 1000
        return "clock", 0

    def lines(self) -> bytes:
        fields = {
            "beatsync_take": VERSION,
            "name": self.name,
            "song": _song_fields(self.song),
            "date": self.date_s,
            "rate_hz": self.rate_hz,
            "channels": self.channels,
            "origin": self.origin._asdict(),
            "zero_frame": self.zero_frame,
            "settings": self.settings,
            "known": self.is_known,
        }
        first_line = json.dumps(fields).encode() + b"\n"
        if not self.is_known:
            return first_line
        from .known_line import known_line  # loads the charts' format

        return first_line + known_line(self.song)


def as_stranger(song: Song) -> Song:
    """Without what a take holds on its second line."""
    return replace(song, chart=None, learnt=None, section_cues=())


def settings_fields(settings: "Settings") -> dict[str, Any]:
    """Without the page's section, which holds its PIN: takes are passed around."""
    return {name: value for name, value in asdict(settings).items() if name != "page"}


def _song_fields(song: Song) -> dict[str, Any]:
    return {
        "meter": str(song.meter),
        "bpm": song.expected_bpm,
        "start": song.start.value,
        "responsiveness": song.responsiveness,
        "tracker": song.tracker.value,
        "count": song.count_taps,
        "follows_form": song.follows_form,
        "daw_start_tick": song.daw_start_tick,
    }


def _song_of(fields: dict[str, Any]) -> Song:
    start, tracker = StartMode(fields["start"]), Tracker(fields["tracker"])
    meter = Meter.parse(fields["meter"])
    count_taps = None if fields.get("count") is None else checked(int, fields["count"])
    if (daw_start_tick := checked(int, fields.get("daw_start_tick", 0))) < 0:
        raise ValueError("before the project's start")
    return Song(
        meter,
        fields["bpm"],
        start,
        fields["responsiveness"],
        tracker,
        count_taps,
        follows_form=checked(bool, fields.get("follows_form", False)),
        daw_start_tick=daw_start_tick,
    )


def read_header(file: BinaryIO, path: Path) -> Header:
    try:
        fields = json.loads(file.readline(LONGEST_HEADER_BYTES))
        if (version := checked(int, fields["beatsync_take"])) <= VERSION:
            return _header_of(fields)
    except (*MISTAKES, UserError):
        raise UserError(f"{path} is not a take, or its first line is damaged") from None
    raise UserError(
        f"{path} is a take of version {version}, and this release reads up to {VERSION}; "
        "update beatsync"
    )


def _header_of(fields: dict[str, Any]) -> Header:
    kinds = Origin.__annotations__
    header = Header(
        name=checked(str, fields["name"]),
        song=_song_of(fields["song"]),
        date_s=checked(float, fields["date"]),
        rate_hz=checked(int, fields["rate_hz"]),
        channels=checked(int, fields["channels"]),
        origin=Origin(*(checked(kind, fields["origin"][name]) for name, kind in kinds.items())),
        zero_frame=checked(int, fields["zero_frame"]),
        settings=checked(dict, fields["settings"]),
        is_known=checked(bool, fields.get("known", False)),
    )
    core = Core(header.song, header.rate_hz, header.channels or 1)
    if not core.resume(header.origin, 0) or header.zero_frame < header.origin.frame:
        raise ValueError("no core was ever there")
    return header
