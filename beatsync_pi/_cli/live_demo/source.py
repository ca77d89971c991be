"""The simulated drummer in the place of a sound card, with a foot on the panel's socket."""

import os
from contextlib import ExitStack

from beatsync_pi._box.inputs.source import Source
from beatsync_pi._box.live_engine import LiveEngine
from beatsync_pi._box.panel.control import Action, Order, PanelReply, PanelRequest, connect_to_panel
from beatsync_pi._box.panel.status import BoxStatus
from beatsync_pi._box.protocol import (
    Client,
    Report,
    Request,
    SentBeat,
    Subscribe,
    connect_to_engine,
)
from beatsync_pi._box.system.timeline import Timeline
from beatsync_pi._engine.core import period_frames
from beatsync_pi._engine.errors import UserError

from .kit import RATE_HZ, Kit
from .player import Player

_PERIOD_FRAMES = 2 * period_frames(RATE_HZ)

_Clients = tuple[Client[PanelRequest, PanelReply], Client[Request, Report]]


class SimulatedDrums(Source):
    rate_hz = RATE_HZ
    period_s = _PERIOD_FRAMES / RATE_HZ

    def __init__(self, seed: int, parent: int) -> None:
        """It finishes when the process `parent` has gone, however that went."""
        self._parent = parent
        self._kit = Kit()
        self._orders: list[Action] = []
        self._player = Player(self._kit, self._orders.append, seed)
        self._sockets = ExitStack()
        self._clients: _Clients | None = None
        self._awaits_status = False

    def begin(self, timeline: Timeline) -> None:
        self._timeline = timeline

    def feed(self, engine: LiveEngine, now_s: float) -> None:
        while (frame := self._kit.frame) + _PERIOD_FRAMES <= now_s * RATE_HZ:
            engine.hear(self._kit.next_period(_PERIOD_FRAMES), frame)

    def tend(self, now_s: float) -> None:
        self.finished = os.getppid() != self._parent
        try:
            self._clients = self._clients or self._connect()
            self._converse(*self._clients, now_s)
        except (UserError, ConnectionError):  # the panel is starting
            self.close()

    def close(self) -> None:
        self._sockets.close()
        self._clients, self._awaits_status = None, False

    def _connect(self) -> _Clients:
        panel = self._sockets.enter_context(connect_to_panel())
        engine = self._sockets.enter_context(connect_to_engine())
        engine.send(Subscribe(strokes_and_beats=True))
        return panel, engine

    def _converse(
        self, panel: Client[PanelRequest, PanelReply], engine: Client[Request, Report], now_s: float
    ) -> None:
        """Never waits: the answer to each question is read the next time."""
        for answer in panel.receive():
            if isinstance(answer, BoxStatus):
                self._awaits_status = False
                self._player.see(answer, now_s)
        for report in engine.receive():
            if isinstance(report, SentBeat):
                self._player.hear_beat(report.number, self._timeline.seconds_at(report.monotonic_s))
        while self._orders:
            panel.send(Order(self._orders.pop(0)))
        if not self._awaits_status:
            self._awaits_status = True
            panel.send(Order(Action.STATUS))
