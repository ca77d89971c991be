"""One DAW: its profile, the messages that wait for their time, and what carries them."""

import heapq
import itertools
import math
from collections.abc import Callable, Sequence

import mido

from beatsync_pi._box.protocol import OutputStatus
from beatsync_pi._box.system.midi_ports import InputPort
from beatsync_pi._box.system.timeline import Timeline
from beatsync_pi._engine.core import Drum, MidiCue, Stop, Stroke
from beatsync_pi._engine.cue_messages import messages_of
from beatsync_pi._engine.link_target import LinkTarget
from beatsync_pi._engine.profiles import PROFILES, ControllerProfile, Controls, LinkProfile, Profile
from beatsync_pi._formats.settings import OutputSettings
from beatsync_pi._formats.settings.settings import LINK

from .sink import Sink

_NOTES = {Drum.KICK: 36, Drum.SNARE: 38}
_DRUM_CHANNEL = 9
_NOTE_S = 0.02

Tap = Callable[[mido.Message], None]
"""Is told of each message just after it has left."""


class Output:
    """Its times are the timeline's."""

    profile: Profile

    def __init__(
        self,
        settings: OutputSettings,
        sink: Sink,
        feedback: InputPort | None = None,
    ) -> None:
        self.offset_s = settings.offset_ms / 1000
        self.sink = sink
        self.tap: Tap | None = None
        self.next_due_s = math.inf
        self._settings = settings
        self._feedback = feedback
        self._waiting: list[tuple[float, int, mido.Message, list[int]]] = []
        self._order = itertools.count()
        self._core_began_s = 0.0
        self._latest_due_s = -math.inf
        self._song_cues: Sequence[MidiCue] = ()
        self._missed_cues = False
        self._was_connected = sink.fault is None
        self._missed_part_of_song = False
        self._may_be_left_running = True  # by an engine that died, or lost power, in a song

    def begin(self, timeline: Timeline) -> None:
        self.sink.begin(timeline)

    def new_profile(self, core_began_s: float) -> Profile:
        self._core_began_s = core_began_s
        chosen = self._settings
        if chosen.profile == "cc":
            controls = Controls(chosen.coarse_cc, chosen.fine_cc, chosen.channel - 1)
            self.profile = ControllerProfile(self._schedule, controls)
        elif chosen.profile == LINK:
            self.profile = LinkProfile(self._schedule, self._announce)
        else:
            self.profile = PROFILES[chosen.profile](self._schedule)
        self.profile.cue_channel = chosen.channel - 1
        return self.profile

    @property
    def is_urgent(self) -> bool:
        """True if it is sent notes, or may report its position."""
        may_report = self._feedback is not None and self._settings.profile != "clock"
        return self._settings.notes or may_report

    @property
    def status(self) -> OutputStatus:
        return OutputStatus(
            port=self._settings.destination,
            connected=self.sink.fault is None,
            offset_ms=round(1000 * self.offset_s, 3),
            daw_running=self.profile.daw_running,
            needs_rejoin=self.profile.needs_rejoin,
        )

    def send_due(self, now_s: float) -> None:
        waiting = self._waiting
        while waiting and waiting[0][0] <= now_s:
            _, _, message, data = heapq.heappop(waiting)
            self.sink.send(data, now_s)
            if self.tap and self.sink.fault is None:
                self.tap(message)
        self.next_due_s = waiting[0][0] if waiting else math.inf

    def listen(self, came_s: float) -> list[tuple[float, mido.Message]]:
        """Returns what the DAW sent back, with the times that the profile was given."""
        core_s = came_s - self.offset_s - self._core_began_s
        replies = [(core_s, each) for each in self._feedback.receive()] if self._feedback else []
        for reply in replies:
            self.profile.receive(*reply)
        return replies

    def cue_song(self, cues: Sequence[MidiCue], now_s: float) -> None:
        self._song_cues, self._missed_cues = cues, self.sink.fault is not None
        self._send_song_cues(now_s)

    def play_note(self, stroke: Stroke, now_s: float) -> None:
        if self._settings.notes and (note := _NOTES.get(stroke.drum)):
            velocity = max(round(127 * stroke.strength), 1)
            on = mido.Message("note_on", channel=_DRUM_CHANNEL, note=note, velocity=velocity)
            self._queue(now_s, on)
            self._queue(now_s + _NOTE_S, mido.Message("note_off", channel=_DRUM_CHANNEL, note=note))

    def note_stop(self, stop: Stop, now_s: float) -> None:
        """A RESET goes ahead of the ticks, which are committed a lookahead in advance. The end of a
        chart keeps its time."""
        self._may_be_left_running = False
        if stop.end_s is None:
            waiting, self._waiting = sorted(self._waiting), []
            for due_s, _, message, _ in waiting:
                self._queue(due_s if message.type in ("clock", "pitchwheel") else now_s, message)

    def stop_if_left_running(self, now_s: float) -> None:
        """The core stops only a song that it started."""
        if self._may_be_left_running and not (self.profile.in_song or self.sink.fault):
            self._send_stop(now_s)

    def tend(self, now_s: float) -> None:
        self.sink.tend(now_s)
        connected = self.sink.fault is None
        if self._feedback and (connected or self._settings.feedback_port):
            self._feedback.tend()
        if not (connected and self._was_connected) and self.profile.in_song:
            self.profile.cut_off()
            self._missed_part_of_song = True
        if connected and not self._was_connected:
            self._bring_up_to_date(now_s)
        if connected:
            self._missed_part_of_song = self._missed_cues = False
        self._was_connected = connected

    def finish(self, now_s: float) -> None:
        """Sends Stop, and the ends of any notes."""
        self._waiting = [each for each in self._waiting if each[2].type == "note_off"]
        self._send_stop(now_s)
        self.send_due(now_s)

    def close(self) -> None:
        self.sink.close()
        if self._feedback:
            self._feedback.close()

    def _send_stop(self, now_s: float) -> None:
        self.profile.stop(stop := Stop(now_s - self._core_began_s))
        self.note_stop(stop, now_s)

    def _bring_up_to_date(self, now_s: float) -> None:
        between_songs = not self.profile.in_song
        if between_songs and self._missed_part_of_song:  # and so its Stop
            self.profile.stop(Stop(now_s - self._core_began_s))
        # In a song, a program that the DAW has had already might undo a change made by hand.
        if between_songs or self._missed_cues:
            self._send_song_cues(now_s)

    def _send_song_cues(self, now_s: float) -> None:
        """In their turn: after the last song's Stop, and before the next one's position."""
        for cue in self._song_cues:
            self._latest_due_s = max(self._latest_due_s, now_s)
            for message in messages_of(cue, self.profile.cue_channel):
                self._queue(self._latest_due_s + message.time, message)

    def _schedule(self, core_s: float, message: mido.Message) -> None:
        # An offset that has just been made earlier must not change the order.
        self._latest_due_s = max(self._latest_due_s, core_s + self._core_began_s + self.offset_s)
        self._queue(self._latest_due_s, message)

    def _announce(self, target: LinkTarget) -> None:
        self.sink.announce(
            target._replace(seconds=target.seconds + self._core_began_s + self.offset_s)
        )

    def _queue(self, due_s: float, message: mido.Message) -> None:
        heapq.heappush(self._waiting, (due_s, next(self._order), message, message.bytes()))
        self.next_due_s = self._waiting[0][0]
