"""Puts a song in force: the chosen one when the box has stopped, and a segue on its bar line."""

from collections.abc import Sequence

from beatsync_pi._box.live_engine import LiveEngine
from beatsync_pi._box.outputs.output import Output
from beatsync_pi._box.protocol import SetSong
from beatsync_pi._box.recording.recorder import Recorder
from beatsync_pi._engine.core import Song

from .reporter import Reporter
from .song_shelf import SongShelf


class SongChanger:
    def __init__(
        self,
        engine: LiveEngine,
        outputs: Sequence[Output],
        reporter: Reporter,
        recorder: Recorder,
    ) -> None:
        self.shelf = SongShelf(reporter.tell)
        self._engine, self._outputs = engine, outputs
        self._reporter, self._recorder = reporter, recorder
        self._chosen: SetSong | None = None  # until it is in force
        self._segue: SetSong | None = None

    def choose(self, song: SetSong) -> None:
        self._chosen = self.shelf.bare(song)
        self._restock()

    def set_segue(self, song: SetSong | None) -> None:
        self._segue = song
        self._engine.expects_segue = song is not None
        self._restock()

    def carry_out(self, now_s: float) -> None:
        """An armed box cannot wait for a song's pieces, since a count would start the song before.
        So the song stands bare until they come, and plays so if the count begins first."""
        chosen = self._chosen
        if not chosen or self._is_in_song:
            return
        core, is_bare = self._engine.core.status, self._reporter.song is chosen
        if is_bare and core.taps_counted:  # a new song would forget them
            return
        if song := self.shelf.whole(chosen):
            self._put_in_force(chosen, song, now_s)
            self._chosen = None
            self._restock()
        elif core.armed and not is_bare:
            self._put_in_force(chosen, chosen.song, now_s)

    def go_on(self, now_s: float) -> bool:
        """Puts the segue in force. False if there is none, or it has not arrived."""
        if self._chosen or self._is_in_song or not self._segue:
            return False
        if not (song := self.shelf.whole(self._segue)):
            return False
        self._put_in_force(self._segue, song, now_s)
        # Not restocked until the panel names the next, since freeing a long song takes time.
        self._segue, self._engine.expects_segue = None, False
        return True

    @property
    def _is_in_song(self) -> bool:
        return self._outputs[0].profile.in_song

    def _put_in_force(self, request: SetSong, song: Song, now_s: float) -> None:
        before = self._reporter.song
        if before is None or _in_the_show(before) != _in_the_show(request):
            for output in self._outputs:  # first, since a Song Select undoes a Song Position
                output.cue_song(request.daw_cues, now_s)
        self._engine.set_song(song)
        self._recorder.note_song(request.name)
        self._reporter.song = request
        self._reporter.report_by(now_s)

    def _restock(self) -> None:
        self.shelf.stock([self._chosen, self._segue, self._reporter.song])


def _in_the_show(song: SetSong) -> tuple[object, ...]:
    """A song that has only a new tempo or chart need not be cued again."""
    return song.name, song.position, song.daw_cues
