"""The engine's loop.

One thread does everything, so nothing ever waits for the interpreter lock. It sleeps until the next
message is due or the next look at the input, and starts no work that a message would wait behind.
"""

from functools import partial
from itertools import cycle
from typing import Any

import mido

from beatsync_pi._box.live_engine import LiveEngine
from beatsync_pi._box.protocol import (
    Heartbeat,
    Restart,
    SetDrumNotes,
    SetSong,
    SetSounds,
    SongPiece,
    Subscribe,
)
from beatsync_pi._box.recording.recorder import Recorder
from beatsync_pi._box.system import polling
from beatsync_pi._box.system.system_clock import SystemClock
from beatsync_pi._box.system.timeline import Timeline
from beatsync_pi._engine.core import Command, Song, Sounds, State, Stop, Stroke

from .parts import LoopParts
from .reporter import Reporter
from .request_queue import RequestQueue
from .song_changer import SongChanger

_CLEAR_TO_LOOK_S = 0.0015
_CLEAR_TO_TEND_S = 0.003
_TEND_ALL_S = 0.2
_WAKING_S = 0.00012  # about what it takes


class EngineLoop:
    """The timeline starts when this is made."""

    def __init__(self, parts: LoopParts, clock: SystemClock) -> None:
        self._stopping = self.wants_restart = False
        self._parts = parts
        self._clock = clock
        source, outputs = parts.source, parts.outputs
        self._engine = LiveEngine(
            Song(), source.rate_hz, source.channels, outputs, self._needed_lookahead_s()
        )
        self._timeline = Timeline(clock.now())
        source.begin(self._timeline)
        for output in outputs:
            output.begin(self._timeline)
        channels = source.channels if source.is_audio else 0
        self._recorder = recorder = Recorder(
            parts.takes, self._engine, outputs, channels, parts.settings
        )
        self._reporter = Reporter(
            parts.server, self._timeline, self._engine, source, outputs, recorder, parts.log
        )
        self._songs = SongChanger(self._engine, outputs, self._reporter, recorder)
        self._engine.on_end = self._segue
        self._requests = RequestQueue(
            self._timeline, self._engine, outputs, self._reporter, recorder, self._songs
        )
        self._awaits_midi = not source.is_audio or any(each.is_urgent for each in outputs)
        for index, output in enumerate(outputs):
            output.tap = partial(self._tap, index)
        chores = [source.tend, *(output.tend for output in outputs), self._fit_lookahead]
        chores += [recorder.pass_on, parts.takes.tend]
        chores += [parts.panel.tend] if parts.panel else []
        chores += [parts.supervisor.tend] if parts.supervisor else []
        self._chores = cycle(chores)
        self._chore_interval_s = _TEND_ALL_S / len(chores)
        self._chore_due_s = self._looked_s = self._look_due_s = self._served_s = 0.0

    def set_song(self, song: SetSong) -> None:
        self._requests.take(song, 0)
        self._requests.carry_out(0)

    def set_sounds(self, sounds: Sounds | None) -> None:
        self._engine.set_sounds(sounds)

    def arm(self) -> None:
        self._engine.press(Command.ARM, 0)

    def stop(self) -> None:
        """Safe in a signal handler."""
        self._stopping, self.wants_restart = True, False

    def run(self) -> None:
        """Until `stop` is called or the input ends. Whatever happens, Stop is sent."""
        try:
            while not (self._stopping or self._parts.source.finished):
                self.step()
        finally:
            for output in self._parts.outputs:
                output.finish(self._now_s())
            self._recorder.end("exit")
            self._recorder.pass_on(self._now_s())

    def step(self) -> None:
        readable = self._sleep()
        now_s = self._now_s()
        clear_s = self._send_due(now_s) - now_s
        if clear_s > _CLEAR_TO_LOOK_S or now_s > self._look_due_s:
            self._look(readable, now_s)
            if now_s > self._chore_due_s + (0 if clear_s > _CLEAR_TO_TEND_S else _TEND_ALL_S):
                self._chore_due_s = now_s + self._chore_interval_s
                next(self._chores)(now_s)
            if self._songs.shelf.is_fetching:
                now_s = self._now_s()
                self._songs.shelf.fetch_on(now_s, self._send_due(now_s) - now_s)

    def _now_s(self) -> float:
        return self._timeline.seconds_at(self._clock.now())

    def _sleep(self) -> list[Any]:
        due_s = min([output.next_due_s for output in self._parts.outputs])
        now_s = self._now_s()
        # A client that never stops talking must not keep the processor.
        may_serve = self._served_s + polling.HURRIED_LOOK_S <= now_s < due_s - _CLEAR_TO_LOOK_S
        sockets = self._parts.server.sockets if may_serve else ()
        # If the look would come just before a message, one waking serves both.
        if due_s > self._look_due_s + _CLEAR_TO_LOOK_S:
            return self._clock.wait(sockets, max(self._look_due_s - now_s, 0))
        readable = self._clock.wait(sockets, max(due_s - _WAKING_S - now_s, 0))
        if not readable:
            self._clock.spin_until(self._timeline.monotonic_at(due_s))
        return readable

    def _send_due(self, now_s: float) -> float:
        """Returns when the next message is due."""
        for output in self._parts.outputs:
            if output.next_due_s <= now_s:
                output.send_due(now_s)
        return min([output.next_due_s for output in self._parts.outputs])

    def _look(self, readable: list[Any], now_s: float) -> None:
        outputs = self._parts.outputs
        if readable:
            self._serve(readable, now_s)
        for index, output in enumerate(outputs):
            for core_s, message in output.listen((self._looked_s + now_s) / 2):
                self._recorder.note_reply(index, core_s, message)
        self._parts.source.feed(self._engine, now_s)
        self._pass_on_events(now_s)
        self._requests.carry_out(now_s)
        self._send_due(now_s)
        self._reporter.report(now_s)
        self._looked_s = now_s
        if readable or self._requests.awaits_core:
            self._look_due_s = now_s + polling.HURRIED_LOOK_S
        elif self._awaits_midi:
            self._look_due_s = now_s + polling.MIDI_LOOK_S
        else:
            heard_until_s = self._engine.seconds
            self._look_due_s = polling.latest_look_s(heard_until_s, self._parts.source.period_s)

    def _pass_on_events(self, now_s: float) -> None:
        for event in self._engine.take_events():
            self._reporter.note(event)
            for output in self._parts.outputs:
                if isinstance(event, Stroke):
                    output.play_note(event, now_s)
                elif isinstance(event, Stop):
                    output.note_stop(event, now_s)
        self._send_due(now_s)
        self._recorder.look()

    def _segue(self, downbeat_s: float) -> None:
        now_s = self._now_s()
        self._pass_on_events(now_s)
        self._requests.segue(downbeat_s, now_s)

    def _serve(self, readable: list[Any], now_s: float) -> None:
        self._served_s = now_s
        for peer, request in self._parts.server.serve(readable):
            if isinstance(request, Subscribe):
                self._reporter.subscribe(peer, request.strokes_and_beats)
            elif isinstance(request, Restart):
                self._restart_if_at_rest()
            elif isinstance(request, SetDrumNotes):
                self._parts.source.set_drum_notes(request.notes)
            elif isinstance(request, SetSounds):
                self.set_sounds(request.sounds)
            elif isinstance(request, SongPiece):
                self._songs.shelf.take(request)
            elif not isinstance(request, Heartbeat):
                self._requests.take(request, now_s)
            else:
                self._hear_panel(now_s)

    def _restart_if_at_rest(self) -> None:
        is_busy = self._engine.core.status.state is not State.IDLE or self._requests.awaits_core
        if not (is_busy or self._stopping):
            self._stopping = self.wants_restart = True

    def _hear_panel(self, now_s: float) -> None:
        if self._parts.panel:
            self._parts.panel.heard(now_s)
        if self._parts.supervisor:  # with the panel up, COUNT works
            self._parts.supervisor.note_ready()

    def _needed_lookahead_s(self) -> float:
        offsets_s = [output.offset_s for output in self._parts.outputs]
        return polling.lookahead_s(self._parts.source.period_s, offsets_s)

    def _fit_lookahead(self, now_s: float) -> None:
        needed_s = self._needed_lookahead_s()
        is_between_songs = not (
            self._parts.outputs[0].profile.in_song or self._requests.awaits_core
        )
        if needed_s > self._engine.lookahead_s and is_between_songs:
            self._recorder.end("song")
            self._engine.change_lookahead(needed_s)

    def _tap(self, output: int, message: mido.Message) -> None:
        now_s = self._now_s()
        self._recorder.note_sent(output, now_s, message)
        if self._parts.wire and output == 0:
            self._parts.wire(now_s, message)
