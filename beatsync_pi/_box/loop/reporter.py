"""Tells subscribers and the take how the engine is doing, and the log what has gone wrong."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence

from beatsync_pi._box.inputs.pickups import Pickups
from beatsync_pi._box.inputs.source import Source
from beatsync_pi._box.live_engine import LiveEngine
from beatsync_pi._box.outputs.output import Output
from beatsync_pi._box.protocol import (
    EngineStatus,
    Fault,
    FaultKind,
    HeardNote,
    HeardStroke,
    InputStatus,
    Peer,
    Report,
    Request,
    SentBeat,
    Server,
    SetSong,
)
from beatsync_pi._box.recording.recorder import Recorder
from beatsync_pi._box.system.timeline import Timeline
from beatsync_pi._engine.core import Event, Stroke, Tick

from .sections import shown_section

STATUS_INTERVAL_S = 0.05
_BEFORE_STROKE_S, _AFTER_STROKE_S = 0.003, 0.025  # its peak is within these
_MOST_WAITING_STROKES = 64  # a MIDI loop brings them faster than they are reported
_LONGEST_SEGUE_S = 0.25  # from the end of one song to the first tick of the next


class Reporter:
    def __init__(
        self,
        server: Server[Request, Report],
        timeline: Timeline,
        engine: LiveEngine,
        source: Source,
        outputs: Sequence[Output],
        recorder: Recorder,
        log: Callable[[str], None],
    ) -> None:
        self.song: SetSong | None = None
        self._server = server
        self._timeline = timeline
        self._engine = engine
        self._source = source
        self._outputs = outputs
        self._recorder = recorder
        self._log = log
        self._pickups = Pickups(source.channels if source.is_audio else 0)
        self._subscribers: dict[Peer, bool] = {}  # true if they want strokes and beats
        self._strokes: deque[Stroke] = deque(maxlen=_MOST_WAITING_STROKES)
        self._faults: tuple[Fault, ...] = ()
        self._due_s = 0.0
        self._segues, self._segue_until_s = 0, 0.0

    def subscribe(self, peer: Peer, strokes_and_beats: bool) -> None:
        if peer not in self._subscribers:
            self.report_by(0)
        self._subscribers[peer] = strokes_and_beats

    def report_by(self, seconds: float) -> None:
        self._due_s = min(self._due_s, seconds)

    def note(self, event: Event) -> None:
        self._recorder.note(event)
        if isinstance(event, Tick):
            if event.number >= 0:
                self._note_tick(event)
        elif isinstance(event, Stroke):
            self._pickups.struck(event.drum)
            if any(self._subscribers.values()):
                self._strokes.append(event)
        else:
            self.report_by(0)

    def note_segue(self, now_s: float) -> None:
        """The moment between the songs is not reported: a NUDGE then would turn the set list."""
        self._segues += 1
        self._segue_until_s = now_s + _LONGEST_SEGUE_S

    def report(self, now_s: float) -> None:
        if self._strokes and self._engine.seconds > self._strokes[0].seconds + _AFTER_STROKE_S:
            self.tell(self._heard(self._strokes.popleft()))
        elif note := self._source.take_note():
            heard_s = self._timeline.monotonic_at(note.seconds)
            self.tell(HeardNote(heard_s, note.number, note.velocity))
        if now_s < self._due_s or (now_s < self._segue_until_s and not self._is_playing()):
            return
        self._due_s = now_s + STATUS_INTERVAL_S
        status = self._status(now_s)
        self._log_changes(status.faults)
        for gone in self._subscribers.keys() - self._server.peers:
            del self._subscribers[gone]
        if self._subscribers:
            self._server.send(self._subscribers, status)

    def tell(self, report: Report) -> None:
        if interested := [peer for peer, wanted in self._subscribers.items() if wanted]:
            self._server.send(interested, report)

    def _note_tick(self, tick: Tick) -> None:
        song = self._engine.core.song
        beat, ticks = divmod(tick.number, song.meter.ticks_per_beat)
        if ticks == 0:
            self.tell(SentBeat(self._timeline.monotonic_at(tick.seconds), beat))
        if song.form:  # after a bar of 7/8, the beats that are shown fall between the meter's
            _, _, ticks = song.ruler.place(tick.number)
        if ticks == 0:
            self.report_by(tick.seconds + self._source.period_s)

    def _is_playing(self) -> bool:
        return self._engine.core.status.playing

    def _heard(self, stroke: Stroke) -> HeardStroke:
        span_s = stroke.seconds - _BEFORE_STROKE_S, stroke.seconds + _AFTER_STROKE_S
        audio = self._engine.recent_audio
        may_teach = self._source.channels == 1 and not self._engine.core.status.armed
        return HeardStroke(
            self._timeline.monotonic_at(stroke.seconds),
            stroke.drum,
            stroke.strength,
            audio.peaks(*span_s),
            audio.timbre(stroke.seconds) if may_teach else (),
        )

    def _status(self, now_s: float) -> EngineStatus:
        core, song = self._engine.core.status, self._engine.core.song
        # A hold may be a long roll on one drum.
        inputs = self._pickups.read(core.peaks, now_s, core.playing and not core.waiting)
        return EngineStatus(
            monotonic_s=self._timeline.monotonic_at(now_s),
            core=core,
            song=self.song,
            faults=tuple(dict.fromkeys(self._find_faults(inputs, core.waiting))),
            inputs=inputs,
            outputs=tuple(output.status for output in self._outputs),
            card=f"hw:{self._source.card_number}" if self._source.card_number >= 0 else None,
            section=shown_section(song, core),
            signature=song.ruler.signature(core.bar - 1) if core.playing and song.form else None,
            segues=self._segues,
        )

    def _find_faults(self, inputs: Sequence[InputStatus], in_hold: bool) -> Iterator[Fault]:
        if self._source.fault:
            yield Fault(FaultKind.INPUT, self._source.fault)
        for output in self._outputs:
            if output.sink.fault:
                yield Fault(FaultKind.OUTPUT, output.sink.fault)
        for output in self._outputs:
            if output.profile.needs_rejoin and not output.sink.fault:
                cause = "stopped" if output.profile.daw_running is False else "lost"
                cause = "waits" if output.profile.is_waiting else cause
                if not in_hold:
                    yield Fault(FaultKind.DAW, f"DAW {cause}: COUNT on the one")
                elif not output.profile.is_waiting:  # COUNT now would only end the hold
                    yield Fault(FaultKind.DAW, f"DAW {cause}")
        for drum, status in zip(("Kick", "Snare"), inputs, strict=False):
            if status.dead:
                yield Fault(FaultKind.PICKUP, f"{drum} pickup is silent")
        if self._recorder.fault and not self._outputs[0].profile.in_song:
            yield Fault(FaultKind.TAKES, self._recorder.fault)

    def _log_changes(self, faults: tuple[Fault, ...]) -> None:
        for fault in self._faults:
            if fault not in faults:
                self._log(f"over: {fault.text}")
        for fault in faults:
            if fault not in self._faults:
                self._log(fault.text)
        self._faults = faults
        self._recorder.note_faults([each.text for each in faults if each.kind != FaultKind.TAKES])
