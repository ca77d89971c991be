"""From a recording or a take to the log of one of its songs."""

from collections.abc import Sequence
from dataclasses import replace

from beatsync_pi._engine.core import Song
from beatsync_pi._engine.errors import UserError
from beatsync_pi._studio.replay.recording import Recording

from .kept import kept_log
from .replayed import Progress, Replay, songs_in
from .song_log import SongLog, check_size
from .songs import Span


def chosen_log(
    recording: Recording, song: Song, number: int, progress: Progress, *, may_listen: bool
) -> SongLog:
    """Songs are numbered from 1. A take is replayed only if the box did not start for that song,
    or `song` overrules its settings."""
    take = recording.take
    if take and take.beats and song == take.song:
        check_size(take.path, take.duration_s, len(take.strokes))
        if song.form and song.form.ends:  # the box stopped there, and began another take
            songs = [Span(0.0, take.duration_s)]
        else:
            songs = songs_in(sorted(take.strokes), take.duration_s, song)
        span = _chosen(recording, songs, number)
        if len(songs) == 1:
            return kept_log(take)
        if span.start_s <= take.beats[0].seconds < span.end_s:
            return _one_of(songs, number, kept_log(take, span.end_s))
    replay = Replay(recording, song, progress)
    log = replay.log(_chosen(recording, replay.songs, number), may_listen=may_listen)
    return log if len(replay.songs) == 1 else _one_of(replay.songs, number, log)


def _chosen(recording: Recording, songs: Sequence[Span], number: int) -> Span:
    if not 1 <= number <= len(songs):
        many = "1 song" if len(songs) == 1 else f"{len(songs)} songs"
        raise UserError(f"{recording.path} has {many}, so there is no song {number}")
    return songs[number - 1]


def _one_of(songs: Sequence[Span], number: int, log: SongLog) -> SongLog:
    starts_s = [song.start_s for song in songs]
    return replace(log, title=f"{log.title}, song {number}", number=number, songs_s=starts_s)
