"""What `beatsync ctl` and the page say to the panel, and what it answers."""

from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from beatsync_pi._box.protocol import Client, Codec, Restart, SetOffset, runtime_directory

from .status import BoxStatus
from .switches.remote import Touch


class Action(StrEnum):
    STATUS = "status"
    COUNT = "count"
    RESET = "reset"
    NUDGE_BACK = "nudge-back"
    NUDGE_FORWARD = "nudge-forward"
    HOLD = "hold"
    FOLLOW = "follow"
    REPEAT_SECTION = "repeat-section"
    NEXT_SECTION = "next-section"
    PREVIOUS = "previous"
    NEXT = "next"
    SONG = "song"
    SOUNDCHECK = "soundcheck"
    CALIBRATE = "calibrate"
    SHUTDOWN = "shutdown"


@dataclass(frozen=True)
class Order:
    action: Action
    output: int = 0  # which one to calibrate, from 0
    song: int = 0  # which one to go to, from 0


@dataclass(frozen=True)
class Progress:
    text: str


@dataclass(frozen=True)
class Outcome:
    """Ends every order but STATUS. If it is not `ok`, the last line says why."""

    ok: bool
    lines: tuple[str, ...] = ()


# The last two go on to the engine, if it is stopped.
PanelRequest = Order | Touch | Restart | SetOffset
PanelReply = BoxStatus | Progress | Outcome

ORDERS: Codec[PanelRequest] = Codec([Order, Touch, Restart, SetOffset])
ANSWERS: Codec[PanelReply] = Codec([BoxStatus, Progress, Outcome])


def panel_socket() -> Path:
    return runtime_directory() / "panel.sock"


def connect_to_panel() -> Client[PanelRequest, PanelReply]:
    return Client(panel_socket(), ORDERS, ANSWERS)
