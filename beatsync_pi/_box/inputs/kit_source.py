"""An electronic kit, or drum triggers, on a MIDI port."""

from beatsync_pi._box.live_engine import LiveEngine
from beatsync_pi._box.system.midi_ports import InputPort
from beatsync_pi._formats.midi.drum_notes import stroke_of_note

from .source import Source


class KitSource(Source):
    is_audio = False

    def __init__(self, port: InputPort) -> None:
        self._port = port
        self.tend(0)

    def feed(self, engine: LiveEngine, now_s: float) -> None:
        came_s = (engine.seconds + now_s) / 2  # at some time since the last look
        for message in self._port.receive():
            if message.type == "note_on" and (
                stroke := stroke_of_note(came_s, message.note, message.velocity)
            ):
                engine.strike(stroke)
        engine.pass_until(int(now_s * self.rate_hz))

    def tend(self, now_s: float) -> None:
        self._port.tend()
        self.fault = None if self._port.connected else "Drum kit not connected"

    def close(self) -> None:
        self._port.close()
