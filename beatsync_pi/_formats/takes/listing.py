"""The takes in a folder, from the first and last lines of each."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from beatsync_pi._engine.core import Meter
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.inputs import open_input

from .folder import KEPT_ENDING, audio_path, file_name, numbered_files, size_bytes
from .header import read_header
from .rows import row_of

_TAILS_BYTES = (512, 1_000_000)  # the longer reaches past what a power cut may have left


@dataclass(frozen=True)
class ListedTake:
    path: Path
    number: int
    name: str  # the song's; may be empty
    meter: Meter
    date_s: float  # Unix time by the box's clock, which may be wrong
    duration_s: float
    bpm: float | None  # the mean; None if the song never started
    size_bytes: int  # with its audio
    audio: Path | None
    finished: bool  # false while it is being played, and if it was cut short
    kept: bool  # it has been renamed, so it is never dropped to make room


def list_takes(folder: Path, most: int | None = None) -> list[ListedTake]:
    """The newest first; past `most`, only kept ones. What cannot be read is left out."""
    takes: list[ListedTake] = []
    with suppress(OSError):
        for number, path in reversed(numbered_files(folder)):
            if most is not None and len(takes) >= most and not path.name.endswith(KEPT_ENDING):
                continue
            with suppress(UserError, OSError):
                takes.append(_listed(number, path))
    return takes


def _listed(number: int, path: Path) -> ListedTake:
    with open_input(path) as file:
        header = read_header(file, path)
        frame, bpm, finished = _latest_mark(file)
    return ListedTake(
        path=path,
        number=number,
        name=header.name,
        meter=header.song.meter,
        date_s=header.date_s,
        duration_s=max(frame - header.zero_frame, 0) / header.rate_hz,
        bpm=header.song.meter.written_bpm(bpm) or None,
        size_bytes=size_bytes([path, audio_path(path)]),
        audio=audio_path(path) if audio_path(path).is_file() else None,
        finished=finished,
        kept=path.name != file_name(number, header.name),
    )


def _latest_mark(file: BinaryIO) -> tuple[int, float, bool]:
    finished = False
    for tail_bytes in _TAILS_BYTES:
        file.seek(max(file.seek(0, os.SEEK_END) - tail_bytes, 0))
        for row in filter(None, map(row_of, reversed(file.read(tail_bytes).splitlines()))):
            if row[0] == "until":
                return row[1], row[2], finished
            finished |= row[0] == "end"
    return 0, 0, False
