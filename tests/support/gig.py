"""A drummer, the engine, one profile and a DAW, in a closed loop with no real time."""

from collections import deque

from support.daws import Cable

from beatsync_pi._engine.core import Command, Core, Drum, Meter, Song, Stop
from beatsync_pi._engine.engine import Engine
from beatsync_pi._engine.profiles import PROFILES
from beatsync_pi._studio.simulation.drummer import Drummer, PatternNote

RATE_HZ = 48_000
STEP_FRAMES = 384


def plain_take(bars=16, bpm_at=lambda beat: 120, meter=None, count_in=True):
    """Kick on the one and snare on the other beats, exactly in time."""
    meter = meter or Meter()
    groove = [
        PatternNote(beat, Drum.SNARE if beat else Drum.KICK) for beat in range(meter.beats_per_bar)
    ]
    return Drummer(groove, bpm_at, bars, meter, count_in=count_in).play()


def misses(take, daw, from_s=0.0, until_s=None):
    """For each true beat: how late the DAW's nearest one was, and how far ahead it counts."""
    for number, true_s in enumerate(take.beats_s[:-1]):
        if from_s <= true_s < (until_s or take.duration_s):
            played_s, played = min(daw.beats, key=lambda beat: abs(beat[0] - true_s))
            yield played_s - true_s, played - number


def assert_on_the_bar(take, daw, within_s, from_s=0.0, until_s=None, same_bar=False):
    late_s, ahead = zip(*misses(take, daw, from_s, until_s), strict=True)
    assert max(map(abs, late_s)) < within_s
    assert {each if same_bar else each % daw.meter.beats_per_bar for each in ahead} == {0}


class Gig:
    def __init__(self, profile, take, daw=None, meter=None, delay_s=0.0, jitter_s=0.0, song=None):
        self.take, self.daw = take, daw
        self.wire = []
        self.plugged_in = True
        self.segue_to = None
        self._there, self._back = Cable(delay_s, jitter_s, 1), Cable(delay_s, jitter_s, 2)
        self.profile = PROFILES[profile](self._send)
        self.core = Core(song or Song(meter or (daw.meter if daw else Meter())), RATE_HZ, 2)
        self._engine = Engine(self.core, [self.profile])
        self._strokes = deque(take.strokes)
        self.seconds = 0.0
        if daw:
            daw.reply = self._back.put
        self.press(Command.ARM)

    def press(self, command):
        self.core.queue_command(command, self.seconds)

    def add_strokes(self, strokes):
        self._strokes += strokes

    def play_until(self, seconds):
        while self.seconds < seconds:
            self.seconds += STEP_FRAMES / RATE_HZ
            while self._strokes and self._strokes[0].seconds <= self.seconds:
                self.core.queue_stroke(self._strokes.popleft())
            for event in self._engine.advance(STEP_FRAMES):
                if self.segue_to and isinstance(event, Stop):
                    self._segue(event.end_s)
            if self.daw:
                for arrival in self._there.take_until(self.seconds):
                    self.daw.receive(*arrival)
                self.daw.run_until(self.seconds)
            for arrival in self._back.take_until(self.seconds):
                self.profile.receive(*arrival)
        return self

    def play_to_beat(self, number):
        return self.play_until(self.take.beats_s[number])

    def play_out(self):
        self.play_until(self.take.beats_s[-1] + 0.1).press(Command.RESET)
        return self.play_until(self.take.duration_s)

    def times_of(self, kind):
        return [seconds for seconds, message in self.wire if message.type == kind]

    def kinds_but(self, *common):
        return [message.type for _, message in self.wire if message.type not in common]

    def _segue(self, downbeat_s):
        assert self._engine.set_song(self.segue_to)
        self.segue_to = None
        self.press(Command.ARM)
        self.core.queue_command(Command.SEGUE, downbeat_s)

    def _send(self, seconds, message):
        self.wire.append((seconds, message))
        if self.plugged_in:
            self._there.put(seconds, message)
