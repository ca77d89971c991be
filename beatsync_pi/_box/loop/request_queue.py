"""Carries out what the panel asks, each thing when the engine is ready for it."""

import math
from collections.abc import Sequence

from beatsync_pi._box.live_engine import LiveEngine
from beatsync_pi._box.outputs.output import Output
from beatsync_pi._box.protocol import Press, Rejoin, SetOffset, SetSegue, SetSong
from beatsync_pi._box.recording.recorder import Recorder
from beatsync_pi._box.system.timeline import Timeline
from beatsync_pi._engine.core import Command
from beatsync_pi._formats.settings import MAX_OFFSET_MS

from .reporter import Reporter
from .song_changer import SongChanger

_LONGEST_STEP_S = 0.002  # the core acts on a press in the step that holds it
_TIMED = (Command.TAP, Command.DOWNBEAT)
_INSISTING_BARS = 2.5


class RequestQueue:
    def __init__(
        self,
        timeline: Timeline,
        engine: LiveEngine,
        outputs: Sequence[Output],
        reporter: Reporter,
        recorder: Recorder,
        songs: SongChanger,
    ) -> None:
        self._timeline = timeline
        self._engine = engine
        self._outputs = outputs
        self._reporter = reporter
        self._recorder = recorder
        self._presses_done_s: float | None = None
        self._songs = songs
        self._awaits_reset = False  # one has been pressed, and the core may not have acted on it
        self._rejoin_wanted = False
        self._idle_rejoin_s = -math.inf  # of the latest request that brought nobody back

    @property
    def awaits_core(self) -> bool:
        return self._presses_done_s is not None

    def take(self, request: Press | SetSong | SetSegue | Rejoin | SetOffset, now_s: float) -> None:
        match request:
            case Press(command, monotonic_s):
                # A time in the future would hold up every stroke and press behind it.
                seconds = min(self._timeline.seconds_at(monotonic_s), now_s)
                if command not in _TIMED:  # so it need not wait for the audio to get there
                    seconds = min(seconds, self._engine.seconds)
                self._engine.press(command, seconds)
                if command is Command.RESET:
                    self._awaits_reset = True
                    for output in self._outputs:
                        output.stop_if_left_running(now_s)
                self._await_core(seconds)
            case SetSong():
                self._songs.choose(request)
            case SetSegue(song):
                self._songs.set_segue(song)
            case Rejoin():
                self._rejoin_wanted = True
            case SetOffset(index, offset_ms):
                if 0 <= index < len(self._outputs) and abs(offset_ms) <= MAX_OFFSET_MS:
                    self._outputs[index].offset_s = offset_ms / 1000
                    self._reporter.report_by(now_s)

    def segue(self, downbeat_s: float, now_s: float) -> None:
        """Call as soon as a song has played to its end."""
        if not self._awaits_reset and self._songs.go_on(now_s):
            self._engine.press(Command.ARM, self._engine.seconds)
            self._engine.press(Command.SEGUE, downbeat_s)
            self._await_core(self._engine.seconds)
            self._reporter.note_segue(now_s)

    def carry_out(self, now_s: float) -> None:
        if self._presses_done_s is not None:
            if self._engine.seconds < self._presses_done_s:
                return
            self._presses_done_s, self._awaits_reset = None, False
            self._reporter.report_by(now_s)
        self._songs.carry_out(now_s)
        if self._rejoin_wanted:
            self._rejoin_wanted = False
            self._rejoin(now_s)

    def _await_core(self, pressed_s: float) -> None:
        acts_s = max(pressed_s, self._engine.seconds) + _LONGEST_STEP_S
        self._presses_done_s = max(acts_s, self._presses_done_s or 0)

    def _rejoin(self, now_s: float) -> None:
        core = self._engine.core
        if not core.status.playing:
            return
        profiles = [output.profile for output in self._outputs]
        chosen = [profile for profile in profiles if profile.needs_rejoin]
        bar_s = core.song.meter.beats_per_bar * 60 / core.status.bpm
        if not chosen and now_s - self._idle_rejoin_s < _INSISTING_BARS * bar_s:
            # Most DAWs say nothing when they stop, so only the drummer knows.
            chosen = [profile for profile in profiles if profile.daw_running is None]
        for profile in chosen:
            profile.rejoin()
            self._recorder.note_rejoin(profiles.index(profile))
        self._idle_rejoin_s = -math.inf if chosen else now_s
