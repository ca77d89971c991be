"""A gig whose DAW is a Link session, on a virtual clock.

The session is the real library's, from an instance that is never enabled and so opens no socket.
"""

import math

from support.gig import RATE_HZ, STEP_FRAMES, Gig
from support.system import library

from beatsync_pi._box.outputs.link.leader import Leader
from beatsync_pi._engine.core import Meter
from beatsync_pi._engine.engine import Engine
from beatsync_pi._engine.profiles import LinkProfile

BOOTED_S = 5000.0


class LinkGig(Gig):
    def __init__(self, take, meter=None, drift=0.0, song=None):
        self.meter = meter or Meter()
        super().__init__("link", take, meter=self.meter, song=song)
        self.profile = LinkProfile(self._send, self._announce)
        self._engine = Engine(self.core, [self.profile])
        self._drift = drift
        self.leader = Leader()
        self.session = library("link").Link(99).captureAppSessionState()
        self.session.forceBeatAtTime(1.3, self.micros(), 4)
        self.commits_s, self.jumps_s, self.transport = [], [], []
        self.errors_s = {}  # by the time of each of the box's beats: how far ahead the session was
        self.box_s = {}  # by beat: when the box's own clock was on it
        self._beats = []

    def micros(self, seconds=None):
        """On Link's clock."""
        seconds = self.seconds if seconds is None else seconds
        return round(1e6 * (BOOTED_S + seconds * (1 + self._drift)))

    def launch_s(self, quantum):
        """When a peer starts: on its first boundary after the session's start."""
        beat = self.session.beatAtTime(self.session.timeForIsPlaying(), quantum)
        micros = self.session.timeAtBeat(quantum * math.ceil(beat / quantum), quantum)
        return (micros / 1e6 - BOOTED_S) / (1 + self._drift)

    def worst_error_s(self, from_s=0.0):
        return max(abs(error_s) for at_s, error_s in self.errors_s.items() if at_s >= from_s)

    def play_until(self, seconds):
        while self.seconds < seconds:
            super().play_until(self.seconds + STEP_FRAMES / RATE_HZ / 2)
            while self._beats and self._beats[0].seconds <= self.seconds:
                self._measure(self._beats.pop(0))
            self._lead()
        return self

    def _lead(self):
        session, now = self.session, self.micros()
        phase, was_playing = session.phaseAtTime(now, 4), session.isPlaying()
        if self.leader.lead(session, now / 1e6):
            self.commits_s.append(self.seconds)
        if abs(math.remainder(session.phaseAtTime(now, 4) - phase, 4)) > 1e-4:
            self.jumps_s.append(self.seconds)
        if session.isPlaying() != was_playing:
            self.transport.append((self.seconds, session.isPlaying()))

    def _announce(self, target):
        self.leader.take(target._replace(seconds=self.micros(target.seconds) / 1e6))
        if target.in_song and target.quarters % self.meter.quarters_per_beat == 0:
            self._beats.append(target)
            self.box_s[target.quarters / self.meter.quarters_per_beat] = target.seconds

    def _measure(self, target):
        quantum = self.meter.beats_per_bar * self.meter.quarters_per_beat
        phase = self.session.phaseAtTime(self.micros(target.seconds), quantum)
        self.errors_s[target.seconds] = (
            math.remainder(phase - target.quarters, quantum) * 60 / target.bpm
        )
