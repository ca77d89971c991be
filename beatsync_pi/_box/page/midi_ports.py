"""The MIDI ports to offer for an output."""

import re
import threading
from contextlib import suppress
from typing import Any

from beatsync_pi._engine.errors import UserError

_ALSA_ADDRESS = re.compile(r" \d+:\d+$")  # changes when a device is plugged in again


class MidiPorts:
    def __init__(self) -> None:
        self._client: Any = None  # one for good: each that is thrown away leaks
        self._lock = threading.Lock()

    def close(self) -> None:
        with self._lock:
            if self._client:
                self._client.delete()
            self._client = None

    def names(self) -> list[str]:
        """Without the box's own ports, or the USB cable's, which is called `gadget`."""
        from beatsync_pi._box.outputs.gadget import PORT_NAME  # with mido: most nights nobody looks
        from beatsync_pi._box.system.midi_ports import find_port, new_client

        with self._lock:
            with suppress(UserError):  # without rtmidi there are none
                self._client = self._client or new_client("MidiOut")
            found = [name for name in self._client.get_ports() if name] if self._client else []
        others = [name for name in found if find_port("", [name]) == 0]  # it passes over our own
        brief = [_ALSA_ADDRESS.sub("", name) for name in others]
        return [
            short if brief.count(short) == 1 else name  # twins differ only in their address
            for name, short in zip(others, brief, strict=True)
            if PORT_NAME not in name
        ]
