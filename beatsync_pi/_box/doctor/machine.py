"""What the kernel tells of this machine, read under a root that tests can choose."""

import math
import os
import re
import socket
import struct
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from beatsync_pi._box.protocol import connect_to_engine
from beatsync_pi._engine.errors import UserError

_PEER_CREDENTIALS = struct.Struct("3i")  # process, user, group


class Card(NamedTuple):
    number: int
    id: str
    name: str
    captures: bool


@dataclass(frozen=True)
class Machine:
    root: Path
    engine_process: int | None  # its limits are the service's, and not this shell's

    def find(self, pattern: str) -> list[Path]:
        return sorted(self.root.glob(pattern))

    def read(self, path: str | Path) -> bytes:
        try:
            return (self.root / path).read_bytes()
        except OSError:
            return b""

    def text(self, path: str | Path) -> str:
        return self.read(path).decode(errors="replace").strip()

    def may_use(self, path: str | Path) -> bool:
        return os.access(self.root / path, os.R_OK | os.W_OK)

    def cards(self) -> list[Card]:
        listed = re.findall(r"(?m)^ ?(\d+) \[(\S+) *\]: .*? - (.*)", self.text("proc/asound/cards"))
        return [
            Card(int(number), card_id, name, bool(self.find(f"dev/snd/pcmC{number}D*c")))
            for number, card_id, name in listed
        ]

    def limit(self, name: str) -> float:
        found = re.search(rf"(?m)^Max {name} +(\S+)", self._of_process("limits"))
        return 0 if not found else math.inf if found[1] == "unlimited" else int(found[1])

    def has_capability(self, bit: int) -> bool:
        found = re.search(r"(?m)^CapEff:\s*([0-9a-f]+)", self._of_process("status"))
        return bool(found and int(found[1], 16) >> bit & 1)

    def _of_process(self, name: str) -> str:
        return self.text(f"proc/{self.engine_process or 'self'}/{name}")


def engine_process() -> int | None:
    try:
        with (
            connect_to_engine() as engine,
            socket.fromfd(engine.fileno(), socket.AF_UNIX, socket.SOCK_STREAM) as connection,
        ):
            peer = connection.getsockopt(
                socket.SOL_SOCKET, socket.SO_PEERCRED, _PEER_CREDENTIALS.size
            )
    except UserError:
        return None
    return int(_PEER_CREDENTIALS.unpack(peer)[0])
