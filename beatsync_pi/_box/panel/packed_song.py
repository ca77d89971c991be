"""A listed song with its files read, ready to go to the engine."""

import logging
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from beatsync_pi._box.protocol import SetSong
from beatsync_pi._box.protocol.song_pieces import Knowledge, SongPiece, cut_up
from beatsync_pi._engine.core import Tracker
from beatsync_pi._formats.settings import ListedSong
from beatsync_pi._formats.settings.song_files import song_file

Stamp = tuple[int, ...] | None


class PackedSong(NamedTuple):
    request: SetSong
    pieces: Sequence[SongPiece] = ()
    fault: str | None = None  # a few words on a file that it plays without


def stamp_of(path: Path) -> Stamp:
    """Changes whenever the file does. None if it is not there."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def pack(listed: ListedSong, position: int, folder: Path, tracker: Tracker) -> PackedSong:
    """Quick while neither the song nor its files have changed."""
    names = listed.chart, listed.learnt
    stamps = tuple(stamp_of(song_file(folder, name)) if name else None for name in names)
    return _pack(listed, position, folder, tracker, stamps)


@lru_cache(maxsize=2)  # the chosen song, and its segue
def _pack(
    listed: ListedSong, position: int, folder: Path, tracker: Tracker, stamps: tuple[Stamp, ...]
) -> PackedSong:
    song, fault = listed.for_core(tracker), None
    if listed.has_files:
        from beatsync_pi._formats.settings.known_song import know_listed  # loads the file readers

        known = know_listed(listed, folder, tracker)
        for problem in known.problems:
            logging.warning("%s: %s", listed.name, problem)
        song = known.song
        if known.chart_problem:
            fault = "Bad chart" if stamps[0] else "Chart is missing"
        elif known.learnt_problem:
            fault = "Bad learnt song" if stamps[1] else "Learnt song is missing"
    outline, pieces = cut_up(Knowledge.of(song))
    request = SetSong(Knowledge().put_in(song), listed.name, position, listed.daw_cues, outline)
    return PackedSong(request, pieces, fault and f"{fault}: playing without it")
