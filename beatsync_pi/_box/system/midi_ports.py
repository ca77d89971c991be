"""Named MIDI ports, through rtmidi, that come and go.

A port whose device has left still counts as open and takes every message. So each one is looked
for again and again, and is opened anew whenever it or any sound device has changed.
"""

import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import mido

from beatsync_pi._engine.errors import UserError, install_remedy

_CLIENT = "BeatSync"
_OUR_OWN = re.compile(rf"{_CLIENT}(-\d+)?:Midi(In|Out)\b")
_DEVICES = Path("/dev/snd")
_MOST_MESSAGES = 32  # at one look, so that a flood cannot hold up a tick


def find_port(wanted: str, names: Sequence[str]) -> int | None:
    """The whole name, or else the first that holds it, in any letter case."""
    folded = [name.casefold() for name in names]
    if wanted.casefold() in folded:
        return folded.index(wanted.casefold())
    others = (at for at, name in enumerate(names) if not _OUR_OWN.match(name))
    return next((at for at in others if wanted.casefold() in folded[at]), None)


def load_rtmidi() -> Any:
    try:
        import rtmidi
    except ImportError as error:
        raise UserError(
            f"MIDI ports need python-rtmidi ({error}); {install_remedy('python-rtmidi')}"
        ) from None
    return rtmidi


def new_client(kind: str) -> Any:
    """A "MidiIn" or "MidiOut" on the MIDI system that is running, or None."""
    rtmidi = load_rtmidi()
    jack_server = os.environ.get("JACK_DEFAULT_SERVER")
    if sys.platform != "linux" or "RTMIDI_API" in os.environ:
        api = rtmidi.API_UNSPECIFIED
    elif not jack_server and (_DEVICES / "seq").exists():
        api = rtmidi.API_LINUX_ALSA
    elif any(Path("/dev/shm").glob(f"jack_{jack_server or 'default'}_{os.getuid()}_*")):
        api = rtmidi.API_UNIX_JACK
    else:
        return None
    with suppress(rtmidi.RtMidiError):
        return getattr(rtmidi, kind)(api, _CLIENT)
    return None


class _Port:
    def __init__(self, kind: str, wanted: str) -> None:
        self._kind = kind
        self._wanted = wanted
        self._opened: tuple[str, int] | None = None
        self._has_failed = False
        self._client = self._new_client()  # one for good: each that is thrown away leaks

    @property
    def connected(self) -> bool:
        return self._opened is not None

    def tend(self) -> None:
        self._client = self._client or self._new_client()
        if self._client is None:
            return
        names = [name or "" for name in self._client.get_ports()]
        index = find_port(self._wanted, names)
        found = None if index is None else (names[index], _devices_changed_ns())
        if found == self._opened:
            return
        self._client.close_port()
        self._has_failed = False
        if index is not None:
            self._client.open_port(index, self._kind)
        self._opened = None if self._has_failed else found  # another program may hold it

    def close(self) -> None:
        if self._client is not None:
            self._client.close_port()
            self._client.delete()
        self._client = self._opened = None

    def _new_client(self) -> Any:
        if (client := new_client(self._kind)) is not None:
            client.set_error_callback(self._note_failure)  # or rtmidi would raise, or print
        return client

    def _note_failure(self, *_: object) -> None:
        self._has_failed = True


class InputPort(_Port):
    def __init__(self, wanted: str) -> None:
        super().__init__("MidiIn", wanted)

    def receive(self) -> list[mido.Message]:
        """rtmidi has already dropped clock, active sensing and system exclusive."""
        messages: list[mido.Message] = []
        for _ in range(_MOST_MESSAGES if self._opened else 0):
            if (received := self._client.get_message()) is None:
                break
            with suppress(ValueError):
                messages.append(mido.Message.from_bytes(received[0]))
        return messages


class OutputPort(_Port):
    def __init__(self, wanted: str) -> None:
        super().__init__("MidiOut", wanted)

    def send(self, data: Sequence[int]) -> None:
        if self._opened:
            self._client.send_message(data)


def _devices_changed_ns() -> int:
    """A device can leave and come back, under the same name, between two looks."""
    try:
        return _DEVICES.stat().st_mtime_ns
    except OSError:
        return 0
