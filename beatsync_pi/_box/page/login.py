"""Exchanges the PIN for a cookie, and asks for that cookie on every later request."""

from collections.abc import Callable
from http import HTTPStatus

from bottle import HTTPError, response

from .guards import raw_header
from .json_body import member, read_json
from .pin_lock import COOKIE, PinLock, token_in

_REMEMBERED_S = 7 * 24 * 3600


class RequirePin:
    """A Bottle plugin."""

    def __init__(self, pin_lock: PinLock) -> None:
        self._pin_lock = pin_lock

    def __call__(self, callback: Callable[..., object]) -> Callable[..., object]:
        def wrapper(**url_args: object) -> object:
            if not self._pin_lock.admits(token_in(raw_header("Cookie"))):
                raise HTTPError(HTTPStatus.UNAUTHORIZED, "enter the PIN")
            return callback(**url_args)

        return wrapper


def log_in(pin_lock: PinLock) -> dict[str, object]:
    token = pin_lock.issue_token(member(read_json(), "pin", str).strip())
    # Not `set_cookie`, which would reorder the attributes and respell SameSite's value.
    attributes = f"Path=/; Max-Age={_REMEMBERED_S}; HttpOnly; SameSite=Strict"
    response.set_header("Set-Cookie", f"{COOKIE}={token}; {attributes}")
    return {}
