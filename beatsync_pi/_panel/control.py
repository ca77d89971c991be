"""What `beatsync ctl` and the panel say to each other."""

from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from .._protocol import Client, Codec, runtime_directory
from .status import BoxStatus


class Action(StrEnum):
    STATUS = "status"
    COUNT = "count"
    RESET = "reset"
    NUDGE_BACK = "nudge-back"
    NUDGE_FORWARD = "nudge-forward"
    HOLD = "hold"
    FOLLOW = "follow"
    PREVIOUS = "previous"
    NEXT = "next"
    SOUNDCHECK = "soundcheck"
    CALIBRATE = "calibrate"
    SHUTDOWN = "shutdown"


@dataclass(frozen=True)
class Order:
    action: Action
    output: int = 0  # which one to calibrate, from 0


@dataclass(frozen=True)
class Progress:
    text: str


@dataclass(frozen=True)
class Outcome:
    """Ends every order but STATUS. If it is not `ok`, the last line says why."""

    ok: bool
    lines: tuple[str, ...] = ()


Answer = BoxStatus | Progress | Outcome

ORDERS: Codec[Order] = Codec([Order])
ANSWERS: Codec[Answer] = Codec([BoxStatus, Progress, Outcome])


def panel_socket() -> Path:
    return runtime_directory() / "panel.sock"


def connect_to_panel() -> Client[Order, Answer]:
    return Client(panel_socket(), ORDERS, ANSWERS)
