"""The panel's main thread: waits for a foot, the engine or an order, and hands it to the Panel."""

import select
import socket
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Self

from beatsync_pi._box.protocol import Client, EngineStatus, Report, Request, Server, Subscribe
from beatsync_pi._engine.errors import UserError

from .control import PanelReply, PanelRequest
from .orders import obey
from .panel import Panel
from .status import BoxStatus
from .switches.switch import Step

LONGEST_WAIT_S = 0.05
FIRST_STATUS_WITHIN_S = 10.0


class StepQueue:
    """Carries steps from any thread to the main one. It can be given to `select`."""

    def __init__(self) -> None:
        self._steps: deque[Step] = deque()
        self._bell, self._ringer = socket.socketpair()
        self._ringer.setblocking(False)
        self.fileno = self._bell.fileno

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._bell.close()
        self._ringer.close()

    def put(self, step: Step) -> None:
        self._steps.append(step)
        with suppress(OSError):  # it is ringing already, or the panel is closing
            self._ringer.send(b"!")

    def take(self) -> list[Step]:
        self._bell.recv(4096)
        return [self._steps.popleft() for _ in range(len(self._steps))]


def subscribe(engine: Client[Request, Report]) -> EngineStatus:
    engine.send(Subscribe(strokes_and_beats=True))
    while select.select([engine], [], [], FIRST_STATUS_WITHIN_S)[0]:
        for report in engine.receive():
            if isinstance(report, EngineStatus):
                return report
    raise UserError("the engine does not answer")


def serve(
    panel: Panel,
    engine: Client[Request, Report],
    steps: StepQueue,
    control: Server[PanelRequest, PanelReply],
    show: Callable[[BoxStatus, bool], None],
    clock: Callable[[], float],
) -> None:
    """Until the engine has gone."""
    with suppress(ConnectionError):
        while True:
            ready = select.select([engine, steps, *control.sockets], [], [], LONGEST_WAIT_S)[0]
            if engine in ready:  # first, so that a press is judged by the latest state
                for report in engine.receive():
                    panel.hear(report)
            if steps in ready:
                for step in steps.take():
                    panel.take(step)
            panel.advance(clock())
            for peer, order in control.serve(ready):
                obey(panel, order, partial(control.send, [peer]))
            show(panel.status, panel.dimmed)
