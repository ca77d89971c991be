"""A sound card. While it is late or gone the clock coasts, and its audio is put back in place."""

import math
import os
import socket
from collections.abc import Sequence

from beatsync_pi._box.live_engine import LiveEngine
from beatsync_pi._box.system.child import Child
from beatsync_pi._box.system.polling import longest_wait_for_audio_s
from beatsync_pi._box.system.timeline import Timeline
from beatsync_pi._engine.core import MAX_PERIOD_FRAMES

from . import capture
from .period_aligner import PeriodAligner
from .source import Source

_MOST_PACKETS = 32  # at one look, so that a backlog cannot hold up a tick
_LARGEST_PACKET = capture.HEADER.size + 2 * 4 * MAX_PERIOD_FRAMES
_STALLED_S = 0.5
_FIRST_AUDIO_BY_S = 10.0  # the helper has to start, on a Pi that may still be booting


class CaptureHelper:
    """Runs capture.py, again if it dies or hangs."""

    def __init__(self, request: capture.CaptureRequest) -> None:
        self._ours, self._theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self._ours.setblocking(False)
        files = [
            (os.POSIX_SPAWN_DUP2, self._theirs.fileno(), 1),
            # ALSA would complain there twice a second while the card is away.
            (os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0),
        ]
        self._child = Child(request.command(), silent_s=2, real_time=True, file_actions=files)

    def receive(self, now_s: float) -> Sequence[bytes]:
        packets: list[bytes] = []
        try:
            while len(packets) < _MOST_PACKETS:
                packets.append(self._ours.recv(_LARGEST_PACKET))
        except BlockingIOError:
            pass
        if packets:
            self._child.heard(now_s)
        return packets

    def tend(self, now_s: float) -> None:
        self._child.tend(now_s)

    def close(self) -> None:
        self._child.close()
        self._ours.close()
        self._theirs.close()


class CardSource(Source):
    def __init__(self, request: capture.CaptureRequest, helper: CaptureHelper) -> None:
        self.rate_hz = request.rate_hz
        self.channels = len(request.inputs)
        self.period_s = request.period_frames / request.rate_hz
        self._helper = helper
        self._audio_came_s = -math.inf

    def begin(self, timeline: Timeline) -> None:
        self._aligner = PeriodAligner(timeline, self.rate_hz)

    def feed(self, engine: LiveEngine, now_s: float) -> None:
        packets = self._helper.receive(now_s)
        for packet in packets:
            kind, period_frames, card, ended_s = capture.HEADER.unpack_from(packet)
            self.card_number = card
            if kind == capture.TROUBLE:
                self.fault = packet[capture.HEADER.size :].decode()
                continue
            samples = memoryview(packet)[capture.HEADER.size :].cast("f")
            after_gap = kind == capture.AUDIO_AFTER_GAP
            frames = len(samples) // self.channels
            engine.hear(samples, self._aligner.align(frames, ended_s, after_gap))
            self.period_s = period_frames / self.rate_hz
            self.fault = None
            self._audio_came_s = now_s
        if len(packets) < _MOST_PACKETS:
            self._coast(engine, now_s)

    def tend(self, now_s: float) -> None:
        self._helper.tend(now_s)
        has_begun = self._audio_came_s > -math.inf
        overdue_s = self._audio_came_s + _STALLED_S if has_begun else _FIRST_AUDIO_BY_S
        if self.fault is None and now_s > overdue_s:
            self.fault = "Sound card has stalled"

    def close(self) -> None:
        self._helper.close()

    def _coast(self, engine: LiveEngine, now_s: float) -> None:
        is_away = now_s - self._audio_came_s > _STALLED_S  # then a footswitch need not wait
        wait_s = 0 if is_away else longest_wait_for_audio_s(self.period_s)
        engine.pass_until(int((now_s - wait_s) * self.rate_hz))
