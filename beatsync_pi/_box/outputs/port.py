"""An output on a named MIDI port."""

from collections.abc import Sequence

from beatsync_pi._box.system.midi_ports import OutputPort

from .sink import Sink


class PortSink(Sink):
    def __init__(self, wanted: str) -> None:
        self._port = OutputPort(wanted)
        self._when_missing = f"No MIDI port {wanted}"
        self.tend(0)

    def send(self, data: Sequence[int], now_s: float) -> None:
        self._port.send(data)

    def tend(self, now_s: float) -> None:
        self._port.tend()
        self.fault = None if self._port.connected else self._when_missing

    def close(self) -> None:
        self._port.close()
