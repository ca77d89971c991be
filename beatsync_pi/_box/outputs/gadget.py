"""The USB MIDI gadget, written to directly so that a host that is not reading can be seen.

The kernel's f_midi holds unread messages in two places. Its first `qlen` writes wait in USB
requests, which nothing can take back. The rest pile up in the raw MIDI buffer, 4 KiB of it, which
the sequencer that rtmidi uses does not show. So a backlog in that buffer means that the host has
stopped reading: it is dropped, and one harmless byte is left there to show when the host returns.
"""

import errno
import fcntl
import math
import os
import re
import struct
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from .sink import Sink

PORT_NAME = "f_midi"
LONGEST_QLEN = 8  # with more requests than this, over a beat of stale ticks can reach the host

ACTIVE_SENSING = (0xFE,)
STALLED_S = 0.05
QUIET_S = 0.1  # longer than any tick

_STATUS = struct.Struct("@illNN16x")  # snd_rawmidi_status: stream, timestamp, room, overruns
_OUTPUT_STREAM = 0
_BUSY = (errno.EBUSY, errno.EAGAIN)
IOCTL_STATUS = 0xC000_5720 | _STATUS.size << 16
IOCTL_DROP = 0x4004_5730


class RawMidi:
    """The output side of an ALSA raw MIDI device. Its calls raise OSError and never block."""

    def __init__(self, path: Path) -> None:
        self._file = os.open(path, os.O_WRONLY | os.O_NONBLOCK)
        try:
            self._buffer_bytes = self._room()
        except OSError:
            os.close(self._file)
            raise

    def write(self, data: Sequence[int]) -> None:
        os.write(self._file, bytes(data))

    def has_backlog(self) -> bool:
        return self._room() < self._buffer_bytes

    def drop_backlog(self) -> None:
        fcntl.ioctl(self._file, IOCTL_DROP, struct.pack("i", _OUTPUT_STREAM))

    def close(self) -> None:
        with suppress(OSError):
            self.drop_backlog()  # or closing would wait ten seconds for the host
        os.close(self._file)

    def _room(self) -> int:
        status = fcntl.ioctl(self._file, IOCTL_STATUS, _STATUS.pack(_OUTPUT_STREAM, 0, 0, 0, 0))
        room: int = _STATUS.unpack(status)[3]
        return room


class Gadget:
    """What the kernel says of it."""

    def __init__(self, root: Path = Path("/")) -> None:
        self._root = root

    def device(self) -> Path | None:
        with suppress(OSError):
            cards = (self._root / "proc/asound/cards").read_text(errors="replace")
            if card := re.search(rf"^ *(\d+) \[.* - {PORT_NAME}$", cards, re.MULTILINE):
                return self._root / f"dev/snd/midiC{card[1]}D0"
        return None

    def open(self) -> RawMidi | None:
        device = self.device()
        return RawMidi(device) if device else None

    def has_host(self) -> bool:
        """Only its "no" can be trusted: after an unplug some controllers still say "configured"."""
        with suppress(OSError):
            states = [each.read_text() for each in self._root.glob("sys/class/udc/*/state")]
            return not states or "configured\n" in states
        return True


class GadgetSink(Sink):
    def __init__(self, gadget: Gadget) -> None:
        self._gadget = gadget
        self._raw: RawMidi | None = None
        self._written_s = -math.inf
        self._backlog_since_s: float | None = None
        self.tend(0)

    def send(self, data: Sequence[int], now_s: float) -> None:
        if self._raw is None or self.fault:
            return
        try:
            if self._has_stalled(self._raw, now_s):
                self._raw.drop_backlog()
                self.fault, data = "Laptop is not listening", ACTIVE_SENSING
            self._raw.write(data)
            self._written_s = now_s
        except OSError:
            self._lose("No USB gadget")

    def tend(self, now_s: float) -> None:
        try:
            self._raw = self._raw or self._gadget.open()
            if self._raw is None:
                self.fault = "No USB gadget"
            elif not self._gadget.has_host():
                self.fault = "USB not connected"
            elif not self._raw.has_backlog():
                self.fault = None
        except PermissionError:
            self._lose("USB gadget access denied")
        except OSError as error:
            self._lose("USB gadget is in use" if error.errno in _BUSY else "No USB gadget")
        # Where there are no ticks, these fill the requests, so that no Start can go stale in one.
        if now_s - self._written_s >= QUIET_S:
            self.send(ACTIVE_SENSING, now_s)

    def close(self) -> None:
        if self._raw and not self.fault:
            time.sleep(STALLED_S)  # for the last Stop to leave
        self._lose("No USB gadget")

    def _has_stalled(self, raw: RawMidi, now_s: float) -> bool:
        if not raw.has_backlog():
            self._backlog_since_s = None
        elif self._backlog_since_s is None:
            self._backlog_since_s = now_s
        return self._backlog_since_s is not None and now_s - self._backlog_since_s >= STALLED_S

    def _lose(self, fault: str) -> None:
        if self._raw:
            self._raw.close()
        self._raw, self.fault = None, fault
