"""Asking the panel, which comes and goes with the engine."""

import select
from contextlib import suppress
from http import HTTPStatus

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
from beatsync_pi._box.panel.switches.remote import Phase, Touch
from beatsync_pi._box.panel.switches.switch import Switch
from beatsync_pi._box.protocol import Client, ProtocolError
from beatsync_pi._engine.errors import UserError

from .web import RefusedError, Request, Response, as_json, member

TIMEOUT_S = 3.0
_CHECK_TIMEOUT_S = 45.0  # longer than a check ever says nothing


class EngineDownError(RefusedError):
    def __init__(self) -> None:
        super().__init__(HTTPStatus.SERVICE_UNAVAILABLE, "the engine is not running")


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


def require_stopped() -> None:
    """Not even armed: whoever has the phone may not see that the drummer is counting in."""
    with suppress(EngineDownError), connect() as panel:  # a setting may be what keeps it away
        status = exchange(panel, Order(Action.STATUS), TIMEOUT_S)
        assert isinstance(status, BoxStatus)
        if status.state is not Mode.STOPPED or (status.prompt and status.prompt.steps):
            raise UserError("checks and settings wait until the box is stopped: press RESET")


def order(message: PanelRequest, timeout_s: float = TIMEOUT_S) -> Outcome:
    with connect() as panel:
        answer = exchange(panel, message, timeout_s)
    assert isinstance(answer, Outcome)
    return answer


def touch(request: Request) -> Response:
    body = request.json()
    try:
        message = Touch(Switch(body["switch"]), Phase(body["phase"]), float(body["at_s"]))
    except (LookupError, TypeError, ValueError, OverflowError):
        raise UserError("the request needs a switch, a phase and a time") from None
    if not (outcome := order(message)).ok:
        raise UserError(outcome.lines[-1])
    return as_json({})


def check(request: Request) -> Response:
    """Answers when the check is over. Meanwhile its prompts are on the screen."""
    body = request.json()
    if (action := member(body, "action", str)) not in (Action.SOUNDCHECK, Action.CALIBRATE):
        raise UserError("there is no such check")
    output = member(body, "output", int) if action == Action.CALIBRATE else 0
    require_stopped()
    outcome = order(Order(Action(action), output), _CHECK_TIMEOUT_S)
    return as_json({"ok": outcome.ok, "lines": outcome.lines})
