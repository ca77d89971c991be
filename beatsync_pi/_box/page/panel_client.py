"""Asking the panel, which comes and goes with the engine."""

import select
from contextlib import suppress

from beatsync_pi._box.panel.control import (
    Action,
    Order,
    Outcome,
    PanelReply,
    PanelRequest,
    Progress,
    connect_to_panel,
)
from beatsync_pi._box.panel.status import BoxStatus, Mode
from beatsync_pi._box.protocol import Client, ProtocolError
from beatsync_pi._engine.errors import UserError

TIMEOUT_S = 3.0


class EngineDownError(UserError):
    def __init__(self) -> None:
        super().__init__("the engine is not running")


def connect() -> Client[PanelRequest, PanelReply]:
    try:
        return connect_to_panel()
    except UserError:
        raise EngineDownError from None


def exchange(
    panel: Client[PanelRequest, PanelReply], message: PanelRequest, timeout_s: float
) -> BoxStatus | Outcome:
    try:
        panel.send(message)
        while select.select([panel], [], [], timeout_s)[0]:
            for answer in panel.receive():
                if not isinstance(answer, Progress):
                    return answer
    except (OSError, ProtocolError):
        pass
    raise EngineDownError


def require_stopped(
    refusal: str = "checks and settings wait until the box is stopped: press RESET",
) -> None:
    """Not even armed: whoever has the phone may not see that the drummer is counting in."""
    with suppress(EngineDownError), connect() as panel:  # a setting may be what keeps it away
        status = exchange(panel, Order(Action.STATUS), TIMEOUT_S)
        assert isinstance(status, BoxStatus)
        if status.state is not Mode.STOPPED or (status.prompt and status.prompt.steps):
            raise UserError(refusal)


def order(message: PanelRequest, timeout_s: float = TIMEOUT_S) -> Outcome:
    with connect() as panel:
        answer = exchange(panel, message, timeout_s)
    assert isinstance(answer, Outcome)
    return answer
