"""The engine's real loop and socket, on a virtual clock, with a simulated card and cables."""

import select
import tempfile
from collections import deque
from contextlib import ExitStack
from functools import cache
from pathlib import Path

import mido
import numpy as np
from support.gig import plain_take

from beatsync_pi._box.inputs import capture
from beatsync_pi._box.inputs.card_source import CardSource
from beatsync_pi._box.loop.engine_loop import EngineLoop
from beatsync_pi._box.loop.parts import LoopParts
from beatsync_pi._box.outputs.output import Output
from beatsync_pi._box.outputs.sink import Sink
from beatsync_pi._box.protocol import (
    REPORTS,
    REQUESTS,
    Client,
    EngineStatus,
    Press,
    Server,
    Subscribe,
)
from beatsync_pi._engine.core import Command, Core, Song, Stroke
from beatsync_pi._formats.settings import OutputSettings
from beatsync_pi._studio.simulation.sounds import pickup_sound

RATE_HZ = 48_000
BOOTED_S = 5000.0
WAKING_S = 1e-5
SONG = plain_take(8)


@cache
def song_audio():
    frames = round(SONG.duration_s * RATE_HZ)
    return np.concatenate(list(pickup_sound(SONG.strokes, RATE_HZ, frames))).astype(np.float32)


@cache
def strokes_in_replay():
    core = Core(Song(), RATE_HZ, 2)
    periods = np.array_split(song_audio(), 1000)
    return [each for period in periods for each in core.process(period) if isinstance(each, Stroke)]


class VirtualClock:
    def __init__(self):
        self.seconds = 0.0  # since the loop began

    def now(self):
        return BOOTED_S + self.seconds

    def wait(self, files, timeout_s):
        readable = select.select(files, (), (), 0)[0]
        self.seconds += WAKING_S + (0 if readable else timeout_s)
        return readable

    def spin_until(self, monotonic_s):
        self.seconds = max(self.seconds, monotonic_s - BOOTED_S + WAKING_S)


class VirtualCard:
    """Stands in for the capture helper. Set `mishap` to say what becomes of each period."""

    def __init__(self, clock, audio, period_frames):
        self.mishap = None  # or "overrun", "unreported", "stalled", "gone"
        self.slow_by = 0.0
        self._clock, self._audio, self._period = clock, audio, period_frames
        self._ended_s = 0.0
        self._kind = capture.AUDIO_AFTER_GAP

    def receive(self, now_s):
        packets = []
        period_s = self._period / RATE_HZ * (1 + self.slow_by)
        while self._ended_s + period_s <= self._clock.seconds:
            first = round(self._ended_s * RATE_HZ)  # the drummer plays in real time
            self._ended_s += period_s
            if self.mishap is None:
                samples = self._audio[first : first + self._period].tobytes()
                header = capture.HEADER.pack(self._kind, self._period, 1, BOOTED_S + self._ended_s)
                packets.append(header + samples.ljust(8 * self._period, b"\0"))
            elif self.mishap == "gone":
                packets.append(capture.trouble("No sound card"))
            is_seamless = self.mishap in (None, "unreported")
            self._kind = capture.AUDIO if is_seamless else capture.AUDIO_AFTER_GAP
        return packets

    def tend(self, now_s):
        pass


class Wire(Sink):
    """Keeps what it was sent, and the time on the clock. Also the way back from the DAW."""

    def __init__(self, clock):
        self.sent = []
        self.replies = deque()
        self._clock = clock

    def send(self, data, now_s):
        if self.fault is None:
            self.sent.append((self._clock.seconds, mido.Message.from_bytes(data)))

    def tend(self, now_s=None):
        pass

    def receive(self):
        return [self.replies.popleft() for _ in range(len(self.replies))]

    def times_of(self, kind):
        return [seconds for seconds, message in self.sent if message.type == kind]

    def kinds_but(self, *common):
        return [message.type for _, message in self.sent if message.type not in common]


class Box(ExitStack):
    def __init__(self, *outputs, audio=None, period_frames=128, source=None, links=None, **parts):
        super().__init__()
        self.clock = VirtualClock()
        self.card = VirtualCard(self.clock, song_audio() if audio is None else audio, period_frames)
        source = source or CardSource(capture.CaptureRequest("", RATE_HZ, 128, (0, 1)), self.card)
        outputs = outputs or [OutputSettings()]
        self.wires = [Wire(self.clock) for _ in outputs]
        self.wire = self.wires[0]
        made = list(map(Output, outputs, links or self.wires, self.wires))
        self.socket = Path(self.enter_context(tempfile.TemporaryDirectory()), "engine.sock")
        server = self.enter_context(Server(self.socket, REQUESTS, REPORTS))
        self.log, self.reports = [], []
        self.loop = EngineLoop(
            LoopParts(source, made, server, log=self.log.append, **parts), self.clock
        )
        self.panel = self.enter_context(Client(self.socket, REQUESTS, REPORTS))
        self.panel.send(Subscribe())

    @property
    def status(self):
        return next(each for each in reversed(self.reports) if isinstance(each, EngineStatus))

    @property
    def faults(self):
        return [fault.text for fault in self.status.faults]

    def press(self, command):
        self.panel.send(Press(command, self.clock.now()))
        return self

    def armed(self):
        return self.press(Command.ARM)

    def run_until(self, seconds):
        while self.clock.seconds < seconds:
            reading_s = min(self.clock.seconds + 0.5, seconds)
            while self.clock.seconds < reading_s:
                self.loop.step()
            self.reports += self.panel.receive()
        return self

    def run_for(self, seconds):
        return self.run_until(self.clock.seconds + seconds)

    def run_to_beat(self, number):
        return self.run_until(SONG.beats_s[number])
