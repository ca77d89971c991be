"""One take, read as far as it is whole."""

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO, NamedTuple

from beatsync_pi._engine.core import Command, Detected, Input, Pressed, Song, State, Stroke, Struck
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.inputs import open_input

from .folder import audio_path
from .header import read_header
from .rows import Row, row_of

LARGEST_BYTES = 64_000_000
LONGEST_HOURS = 12  # with the wait before time zero

_MOST_UNREAD_LINES = 10_000  # then the rest is something else
_SENT = b'["sent",'


class KeptPress(NamedTuple):
    seconds: float
    command: Command


class KeptBeat(NamedTuple):
    seconds: float  # when it was due, before any output's offset
    number: int  # the meter's beats from 0 on the first downbeat; it jumps where the song moved
    bpm: float  # the clock's
    aim_beat: float  # where the box took the drummer to be
    aim_bpm: float
    state: State


class Sent(NamedTuple):
    seconds: float  # when it really left
    output: int  # from 0
    message: bytes


class Rejoined(NamedTuple):
    frame: int
    output: int


class Replied(NamedTuple):
    frame: int
    seconds: float  # less the output's offset, as its profile was told
    output: int
    message: bytes


class Take:
    """Seconds count from the take's time zero, except in `journal`, which is as the core had it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.audio = audio_path(path) if os.path.isfile(audio_path(path)) else None  # noqa: PTH113
        self.journal: list[Input | Rejoined | Replied] = []
        self.beats: list[KeptBeat] = []
        self.faults: list[tuple[float, str]] = []
        self.gaps_s: list[tuple[float, float]] = []  # in which no audio was heard, or none kept
        self.holes_s: list[tuple[float, float]] = []  # in which anything may be missing
        self.ending: str | None = None  # None if it was cut short, or is still being played
        self.frames = 0
        with open_input(path) as file:
            if os.fstat(file.fileno()).st_size > LARGEST_BYTES:
                raise UserError(f"{path} is over {LARGEST_BYTES // 10**6} MB, the limit for a take")
            self.header = header = read_header(file, path)
            if header.is_known:
                self.header = header = replace(header, song=self._read_known(file))
            self.name, self.song, self.rate_hz = header.name, header.song, header.rate_hz
            self.zero_s = header.zero_frame / header.rate_hz
            self._read(line for line in file if not line.startswith(_SENT) or b"\0" in line)
        if header.zero_frame + self.frames - header.origin.frame > (
            LONGEST_HOURS * 3600 * self.rate_hz
        ):
            raise UserError(f"{path} runs past {LONGEST_HOURS} hours, the limit for a take")

    @property
    def duration_s(self) -> float:
        return self.frames / self.rate_hz

    @property
    def strokes(self) -> list[Stroke]:
        """In order of time."""
        struck = (each for each in self.journal if isinstance(each, Struck))
        strokes = (Stroke(each.seconds - self.zero_s, each.drum, each.strength) for each in struck)
        return sorted(each for each in strokes if 0 <= each.seconds <= self.duration_s)

    @property
    def presses(self) -> list[KeptPress]:
        pressed = (each for each in self.journal if isinstance(each, Pressed))
        return [
            KeptPress(max(each.seconds - self.zero_s, 0), each.command)
            for each in pressed
            if each.frame >= self.header.zero_frame
        ]

    def sent(self) -> Iterator[Sent]:
        """Most of the file, so it is read only when asked for."""
        with open_input(self.path) as file:
            for row in filter(None, (row_of(line) for line in file if line.startswith(_SENT))):
                yield Sent(row[1] - self.zero_s, *row[2:])

    def _read_known(self, file: BinaryIO) -> Song:
        from .known_line import read_known  # loads the charts' format

        if song := read_known(file, self.header.song):
            return song
        self.faults.append((0, "Its chart or learnt song is damaged, and is left out"))
        self.holes_s.append((0, 0))
        return self.header.song

    def _read(self, lines: Iterator[bytes]) -> None:
        """Lines count only once a mark follows them, so a torn tail leaves no half of a moment."""
        unmarked: list[Row] = []
        damaged, unread = False, 0
        for line in lines:
            row = row_of(line)
            if row is None:
                damaged |= bool(line.strip())
                if (unread := unread + 1) > _MOST_UNREAD_LINES:
                    return
            elif row[0] == "end":
                self.ending = row[1]
            elif row[0] != "until":
                unmarked.append(row)
            else:
                marked_s = self.duration_s
                self.frames = max(self.frames, row[1] - self.header.zero_frame)
                if damaged:
                    self.holes_s.append((marked_s, self.duration_s))
                for each in unmarked:
                    self._add(each[0], each[1:])
                unmarked, damaged = [], False

    def _add(self, name: str, row: Row) -> None:
        if name in _JOURNAL:
            self.journal.append(_JOURNAL[name](*row))
        elif name == "beat":
            self.beats.append(KeptBeat(row[0] - self.zero_s, *row[1:]))
        elif name == "fault":
            self.faults.append((max(row[0] - self.zero_s, 0), row[1]))
        elif name in ("gap", "hole"):
            spans_s = self.gaps_s if name == "gap" else self.holes_s
            spans_s.append((max(row[0] - self.zero_s, 0), max(row[1] - self.zero_s, 0)))


_JOURNAL: dict[str, type[Input | Rejoined | Replied]] = {
    "stroke": Struck,
    "press": Pressed,
    "detection": Detected,
    "rejoin": Rejoined,
    "reply": Replied,
}
