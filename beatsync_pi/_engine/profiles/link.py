"""Ableton Link, which shares a line of beats against time and has no messages to schedule.

So each tick is announced as a target on that line, as soon as it is known. The same clock is also
sent as MIDI, which goes to no port: it is the record of what the session was held to.
"""

from collections.abc import Callable

from beatsync_pi._engine.core import Cue, Song, Stop, Tick
from beatsync_pi._engine.core.meter import TICKS_PER_QUARTER
from beatsync_pi._engine.link_target import LinkTarget

from .clock import ClockProfile
from .profile import Send


class LinkProfile(ClockProfile):
    can_locate = False  # peers share the place in the bar, but not the bar

    def __init__(
        self, send: Send, announce: Callable[[LinkTarget], None] = lambda target: None
    ) -> None:
        super().__init__(send)
        self._announce = announce
        self._start_quarters = 0.0
        self._bpm: float | None = None
        self._ticked_s: float | None = None

    def cue(self, cue: Cue, song: Song) -> None:
        super().cue(cue, song)
        self._start_quarters = 0.0
        if not self.is_waiting:
            self._announce_song(cue.seconds, cue.bpm, 0)

    def tick(self, tick: Tick) -> None:
        super().tick(tick)
        if self._entry:
            self._start_quarters = self._entry.tick / TICKS_PER_QUARTER
        is_leading = self.in_song and not self.is_waiting
        if is_leading and tick.number >= 0:
            self._announce_song(tick.seconds, tick.bpm, tick.number)
        elif not is_leading and self._ticked_s is not None:
            # The next song's meter is not known yet, and the ticks' spacing does not depend on it.
            self._bpm = 60 / TICKS_PER_QUARTER / (tick.seconds - self._ticked_s)
            self._announce(LinkTarget(tick.seconds, self._bpm))
        self._ticked_s = tick.seconds

    def stop(self, stop: Stop) -> None:
        super().stop(stop)
        if self._bpm is not None:
            self._announce(LinkTarget(stop.seconds, self._bpm))

    def cut_off(self) -> None:
        """A peer that comes back is brought in with no help from the drummer."""

    def _announce_song(self, seconds: float, beats_per_minute: float, ticks: int) -> None:
        self._bpm = beats_per_minute * self._meter.quarters_per_beat
        quarters = ticks / TICKS_PER_QUARTER
        bar_quarters = self._meter.ticks_per_bar / TICKS_PER_QUARTER
        self._announce(LinkTarget(seconds, self._bpm, quarters, bar_quarters, self._start_quarters))
