"""Imperfect DAWs on the end of imperfect cables, for closed-loop tests."""

import math
import random
from collections import deque

import mido

from beatsync_pi._engine.core import Meter


class Cable:
    """Delays each message, but keeps their order."""

    def __init__(self, delay_s=0.0, jitter_s=0.0, seed=0):
        self._delay_s, self._jitter_s = delay_s, jitter_s
        self._random = random.Random(seed)
        self._under_way = deque()
        self._latest_s = 0.0

    def put(self, seconds, message):
        arrives_s = seconds + self._delay_s + self._random.uniform(0, self._jitter_s)
        self._latest_s = max(self._latest_s, arrives_s)
        self._under_way.append((self._latest_s, message))

    def take_until(self, seconds):
        while self._under_way and self._under_way[0][0] <= seconds:
            yield self._under_way.popleft()


class Daw:
    """`beats` holds the time of each beat that it played, and its number in the project."""

    def __init__(self, meter=None):
        self.meter = meter or Meter()
        self.running = False
        self.beats = []
        self.reply = lambda seconds, message: None

    def run_until(self, seconds):
        pass


class ClockDaw(Daw):
    """Plays each tick as it comes. It ignores Start and song position while rolling."""

    def __init__(self, meter=None, reports=False):
        super().__init__(meter)
        self._reports = reports
        self.next_tick = 0

    def receive(self, seconds, message):
        if message.type == "clock":
            played_s = self._follow(seconds)
            if self.running:
                beat, ticks = divmod(self.next_tick, self.meter.ticks_per_beat)
                if ticks == 0:
                    self.beats.append((played_s, beat))
                self.next_tick += 1
        elif message.type == "stop":
            self.stop(seconds)
        elif not self.running and message.type == "songpos":
            self.next_tick = 6 * message.pos
        elif not self.running and message.type in ("start", "continue"):
            self.play(seconds, 0 if message.type == "start" else self.next_tick / 24)

    def play(self, seconds, quarters=0):
        self.running, self.next_tick = True, round(24 * quarters)
        if self._reports:
            self.reply(seconds, mido.Message("start"))

    def stop(self, seconds):
        self.running = False
        if self._reports:
            self.reply(seconds, mido.Message("stop"))

    def _follow(self, seconds):
        return seconds


class ArdourDaw(ClockDaw):
    """Smooths the ticks with the loop of Ardour's midi_clock_slave.cc, and stops at a gap."""

    OMEGA = 0.0314
    LONGEST_GAP_S = 0.25

    def __init__(self, meter=None):
        super().__init__(meter)
        self._came_s = self._expected_s = self._interval_s = None

    def play(self, seconds, quarters=0):
        super().play(seconds, quarters)
        if quarters == 0:  # Start also resets the loop
            self._came_s = self._expected_s = None

    def _follow(self, seconds):
        previous_s, self._came_s = self._came_s, seconds
        if previous_s is None:
            return seconds
        if seconds - previous_s > self.LONGEST_GAP_S:
            self.running, self._expected_s = False, None
            return seconds
        if self._expected_s is None:
            self._expected_s, self._interval_s = seconds, seconds - previous_s
        played_s, error_s = self._expected_s, seconds - self._expected_s
        self._expected_s += math.sqrt(2) * self.OMEGA * error_s + self._interval_s
        self._interval_s += self.OMEGA**2 * error_s
        return played_s


class SteeredDaw(Daw):
    """Runs on its own crystal, at the tempo it is sent, and reports each eighth as a note."""

    def __init__(self, tempo_of, start_delay_s, meter=None, clock_error=0.0, reports=True):
        super().__init__(meter)
        self._tempo_of, self._start_delay_s = tempo_of, start_delay_s
        self._clock_error, self._reports = clock_error, reports
        self._bpm = 100
        self._seconds = self._quarters = self._next_eighth = 0

    def receive(self, seconds, message):
        self.run_until(seconds)
        if message.type == "start" and not self.running:
            self.play(seconds + self._start_delay_s)
        elif message.type == "continue" and not self.running:
            self.running, self._seconds = True, seconds + self._start_delay_s
        elif message.type == "stop":
            self.running = False
        elif bpm := self._tempo_of(message):
            self._bpm = bpm

    def play(self, seconds, quarters=0):
        self.running, self._seconds, self._quarters = True, seconds, quarters
        self._next_eighth = math.ceil(2 * quarters)

    def stop(self, seconds, last_words=None):
        self.running = False
        if last_words:
            self.reply(seconds, last_words)

    def run_until(self, seconds):
        if not self.running or seconds <= self._seconds:
            return
        quarters_per_s = self._bpm / 60 * (1 + self._clock_error)
        self._quarters += (seconds - self._seconds) * quarters_per_s
        self._seconds = seconds
        while (past := self._quarters - self._next_eighth / 2) >= 0:
            self._play_eighth(seconds - past / quarters_per_s, self._next_eighth)
            self._next_eighth += 1

    def _play_eighth(self, seconds, eighth):
        per_beat = round(2 * self.meter.quarters_per_beat)
        if eighth % per_beat == 0:
            self.beats.append((seconds, eighth // per_beat))
        if self._reports:
            note = 60 + eighth % (per_beat * self.meter.beats_per_bar)
            self.reply(seconds, mido.Message("note_on", note=note, velocity=127))
