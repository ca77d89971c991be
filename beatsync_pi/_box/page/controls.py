"""The page's footswitches, and its buttons for sections, songs and checks."""

import time

from beatsync_pi._box.panel.control import Action, Order, PanelRequest
from beatsync_pi._box.panel.switches.remote import STALE_AFTER_S, Phase, Touch
from beatsync_pi._box.panel.switches.switch import Switch
from beatsync_pi._engine.errors import UserError

from .json_body import member, read_json
from .panel_client import order, require_stopped

_CHECK_TIMEOUT_S = 45.0  # longer than a check ever says nothing


def touch() -> dict[str, object]:
    body = read_json()
    try:
        message = Touch(Switch(body["switch"]), Phase(body["phase"]), float(body["at_s"]))
    except (LookupError, TypeError, ValueError, OverflowError):
        raise UserError("the request needs a switch, a phase and a time") from None
    return _carried_out(message)


def move() -> dict[str, object]:
    """A press that Wi-Fi held back would move the DAW at some later bar line."""
    body = read_json()
    if (action := member(body, "action", str)) not in (Action.REPEAT_SECTION, Action.NEXT_SECTION):
        raise UserError("there is no such move")
    at_s = body.get("at_s")
    if isinstance(at_s, int | float) and at_s < time.monotonic() - STALE_AFTER_S:
        raise UserError("that press came too late, so it was ignored")
    return _carried_out(Order(Action(action)))


def go_to_song() -> dict[str, object]:
    return _carried_out(Order(Action.SONG, song=member(read_json(), "song", int)))


def check() -> dict[str, object]:
    """Answers when the check is over. Meanwhile its prompts are on the screen."""
    body = read_json()
    if (action := member(body, "action", str)) not in (Action.SOUNDCHECK, Action.CALIBRATE):
        raise UserError("there is no such check")
    output = member(body, "output", int) if action == Action.CALIBRATE else 0
    require_stopped()
    outcome = order(Order(Action(action), output), _CHECK_TIMEOUT_S)
    return {"ok": outcome.ok, "lines": outcome.lines}


def _carried_out(message: PanelRequest) -> dict[str, object]:
    if not (outcome := order(message)).ok:
        raise UserError(outcome.lines[-1])
    return {}
