"""Ableton Link, which shares a line of beats against time and has no messages to schedule.

So each tick is announced as a target on that line, as soon as it is known. The same clock is also
sent as MIDI, which goes to no port: it is the record of what the session was held to.
"""

from collections.abc import Callable, Sequence

import mido

from beatsync_pi._engine.core import Cue, Resume, Song, Stop, Tick
from beatsync_pi._engine.core.meter import TICKS_PER_QUARTER
from beatsync_pi._engine.link_target import LinkTarget

from .clock import ClockProfile
from .crawl import CRAWL_BPM, Crawl
from .profile import Send


class LinkProfile(ClockProfile):
    can_locate = False  # peers share the place in the bar, but not the bar

    def __init__(
        self, send: Send, announce: Callable[[LinkTarget], None] = lambda target: None
    ) -> None:
        super().__init__(send)
        self._announce = announce
        self._start_tick = 0  # on the session's line
        self._lead_ticks = 0  # of that line over the song's
        self._crawl: Crawl | None = None
        self._bpm: float | None = None
        self._ticked_s: float | None = None

    def cue(self, cue: Cue, song: Song) -> None:
        super().cue(cue, song)
        self._start_tick = self._lead_ticks = 0
        self._crawl = None
        if not self.is_waiting:
            self._announce_song(cue.seconds, cue.bpm, 0)

    def tick(self, tick: Tick) -> None:
        super().tick(tick)
        if self.in_song and not self.is_waiting:
            self._lead(tick)
        elif self._ticked_s is not None:
            # The next song's meter is not known yet, and the ticks' spacing does not depend on it.
            self._bpm = 60 / TICKS_PER_QUARTER / (tick.seconds - self._ticked_s)
            self._announce(LinkTarget(tick.seconds, self._bpm))
        self._ticked_s = tick.seconds

    def resume(self, resume: Resume) -> None:
        super().resume(resume)
        self._crawl = None
        if not self.is_waiting:
            self._announce_song(resume.seconds, resume.bpm, resume.tick)

    def stop(self, stop: Stop) -> None:
        super().stop(stop)
        if self._bpm is not None:
            self._announce(LinkTarget(stop.seconds, self._bpm))

    def send_cues(self, seconds: float, messages: Sequence[mido.Message]) -> None:
        """Link cannot carry them."""

    def cut_off(self) -> None:
        """A peer that comes back is brought in with no help from the drummer."""

    def _rejoin_at(self, tick: int) -> None:
        """Peers start only on the session's bar lines, which an odd bar has parted from ours."""
        super()._rejoin_at(tick)
        self._lead_ticks = -tick % self._meter.ticks_per_bar
        self._start_tick = tick + self._lead_ticks

    def _lead(self, tick: Tick) -> None:
        if tick.number >= 0 and not self._crawl:
            self._crawl = Crawl.begun_by(tick, self._ruler)
        if self._crawl:
            self._announce_place(tick.seconds, CRAWL_BPM, self._crawl.ticks_at(tick.seconds))
        elif tick.number >= 0:
            self._announce_song(tick.seconds, tick.bpm, tick.number)

    def _announce_song(self, seconds: float, beats_per_minute: float, ticks: int) -> None:
        self._bpm = beats_per_minute * self._meter.quarters_per_beat
        self._announce_place(seconds, self._bpm, ticks)

    def _announce_place(self, seconds: float, bpm: float, ticks: float) -> None:
        places = (ticks + self._lead_ticks, self._meter.ticks_per_bar, self._start_tick)
        self._announce(LinkTarget(seconds, bpm, *(each / TICKS_PER_QUARTER for each in places)))
