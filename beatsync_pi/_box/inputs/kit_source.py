"""An electronic kit, or drum triggers, on a MIDI port."""

from collections import deque

from beatsync_pi._box.live_engine import LiveEngine
from beatsync_pi._box.system.midi_ports import InputPort
from beatsync_pi._formats.midi.drum_notes import GENERAL_MIDI, DrumNotes, MidiNote

from .source import Source

_MOST_WAITING_NOTES = 64  # a MIDI loop brings them faster than they are taken


class KitSource(Source):
    is_audio = False

    def __init__(self, port: InputPort, notes: DrumNotes = GENERAL_MIDI) -> None:
        self._port, self._notes = port, notes
        self._waiting: deque[MidiNote] = deque(maxlen=_MOST_WAITING_NOTES)
        self.tend(0)

    def feed(self, engine: LiveEngine, now_s: float) -> None:
        came_s = (engine.seconds + now_s) / 2  # at some time since the last look
        for message in self._port.receive():
            if message.type == "note_on" and message.velocity:
                note = MidiNote(came_s, message.note, message.velocity)
                self._waiting.append(note)
                if stroke := self._notes.stroke(*note):
                    engine.strike(stroke)
        engine.pass_until(int(now_s * self.rate_hz))

    def take_note(self) -> MidiNote | None:
        return self._waiting.popleft() if self._waiting else None

    def set_drum_notes(self, notes: DrumNotes) -> None:
        self._notes = notes

    def tend(self, now_s: float) -> None:
        self._port.tend()
        self.fault = None if self._port.connected else "Drum kit not connected"

    def close(self) -> None:
        self._port.close()
