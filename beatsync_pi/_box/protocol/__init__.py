"""How the engine process talks to the panel and to `beatsync ctl`: JSON lines on a Unix socket."""

from .client import Client, connect_to_engine
from .codec import Codec, ProtocolError, to_plain
from .messages import (
    HEARTBEAT_INTERVAL_S,
    REPORTS,
    REQUESTS,
    EngineStatus,
    Fault,
    FaultKind,
    HeardStroke,
    Heartbeat,
    InputStatus,
    OutputStatus,
    Press,
    Rejoin,
    Report,
    Request,
    Restart,
    SentBeat,
    SetOffset,
    SetSong,
    Subscribe,
)
from .runtime import RUNTIME_VARIABLE, engine_socket, runtime_directory
from .server import Peer, Server

__all__ = [
    "HEARTBEAT_INTERVAL_S",
    "REPORTS",
    "REQUESTS",
    "RUNTIME_VARIABLE",
    "Client",
    "Codec",
    "EngineStatus",
    "Fault",
    "FaultKind",
    "HeardStroke",
    "Heartbeat",
    "InputStatus",
    "OutputStatus",
    "Peer",
    "Press",
    "ProtocolError",
    "Rejoin",
    "Report",
    "Request",
    "Restart",
    "SentBeat",
    "Server",
    "SetOffset",
    "SetSong",
    "Subscribe",
    "connect_to_engine",
    "engine_socket",
    "runtime_directory",
    "to_plain",
]
