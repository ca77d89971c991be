"""From a recording or a take to the log of one of its songs."""

from dataclasses import replace
from functools import cached_property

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
    return SongLogs(recording, song, progress).log(number, may_listen=may_listen)


class SongLogs:
    """Songs are numbered from 1. A take is replayed only for a song that the box did not start for,
    or if `song` overrules its settings. Nothing is replayed twice."""

    def __init__(self, recording: Recording, song: Song, progress: Progress) -> None:
        self.recording, self.song, self._progress = recording, song, progress
        take = recording.take
        self._take = take = take if take and take.beats and song == take.song else None
        if not take:
            self.spans = self._replay.songs
            return
        check_size(take.path, take.duration_s, len(take.strokes))
        if song.form and song.form.ends:  # the box stopped there, and began another take
            self.spans = [Span(0.0, take.duration_s)]
        else:
            self.spans = songs_in(sorted(take.strokes), take.duration_s, song)

    def log(self, number: int, *, may_listen: bool) -> SongLog:
        count, take = len(self.spans), self._take
        if not 1 <= number <= count:
            many = "1 song" if count == 1 else f"{count} songs"
            raise UserError(f"{self.recording.path} has {many}, so there is no song {number}")
        span = self.spans[number - 1]
        if take and count == 1:
            return kept_log(take)
        if take and span.start_s <= take.beats[0].seconds < span.end_s:
            log = kept_log(take, span.end_s)
        else:
            log = self._replay.log(span, may_listen=may_listen)
        if count == 1:
            return log
        starts_s = [each.start_s for each in self.spans]
        return replace(log, title=f"{log.title}, song {number}", number=number, songs_s=starts_s)

    @cached_property
    def _replay(self) -> Replay:
        return Replay(self.recording, self.song, self._progress)
