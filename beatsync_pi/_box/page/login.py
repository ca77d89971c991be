"""Exchanges the PIN for a cookie, and asks for that cookie on every later request."""

from collections.abc import Callable
from http import HTTPStatus

from bottle import HTTPError, response

from .guards import raw_header
from .json_body import member, read_json
from .pin_lock import PinLock

_COOKIE = "beatsync"
_REMEMBERED_S = 7 * 24 * 3600


class RequirePin:
    """A Bottle plugin."""

    def __init__(self, pin_lock: PinLock) -> None:
        self._pin_lock = pin_lock

    def __call__(self, callback: Callable[..., object]) -> Callable[..., object]:
        def wrapper(**url_args: object) -> object:
            if not self._pin_lock.admits(_token()):
                raise HTTPError(HTTPStatus.UNAUTHORIZED, "enter the PIN")
            return callback(**url_args)

        return wrapper


def log_in(pin_lock: PinLock) -> dict[str, object]:
    token = pin_lock.issue_token(member(read_json(), "pin", str).strip())
    # Not `set_cookie`, which would reorder the attributes and respell SameSite's value.
    attributes = f"Path=/; Max-Age={_REMEMBERED_S}; HttpOnly; SameSite=Strict"
    response.set_header("Set-Cookie", f"{_COOKIE}={token}; {attributes}")
    return {}


def _token() -> str:
    """Not `request.get_cookie`, which loses ours if another program's cookie is malformed."""
    cookies = (each.strip().partition("=") for each in raw_header("Cookie").split(";"))
    return next((value for name, _, value in cookies if name == _COOKIE), "")
