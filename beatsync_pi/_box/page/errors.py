"""Every refusal reaches the page as `{"error": cause}`, with a fitting status."""

import json
from collections.abc import Callable
from http import HTTPStatus
from typing import NoReturn

from bottle import HTTPError, response

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings.editing import ChangedMeanwhileError

from .background import BusyError
from .panel_client import EngineDownError
from .pin_lock import LockedOutError, WrongPinError

_STATUSES: dict[type[UserError], HTTPStatus] = {
    WrongPinError: HTTPStatus.FORBIDDEN,
    ChangedMeanwhileError: HTTPStatus.CONFLICT,
    LockedOutError: HTTPStatus.TOO_MANY_REQUESTS,
    BusyError: HTTPStatus.TOO_MANY_REQUESTS,
    EngineDownError: HTTPStatus.SERVICE_UNAVAILABLE,
}


def convert_user_errors(callback: Callable[..., object]) -> Callable[..., object]:
    """A Bottle plugin, so that the code behind the routes need not know HTTP."""

    def wrapper(**url_args: object) -> object:
        try:
            return callback(**url_args)
        except UserError as error:
            status = _STATUSES.get(type(error), HTTPStatus.BAD_REQUEST)
            raise HTTPError(status, str(error)) from None

    return wrapper


def as_json(error: HTTPError) -> str:
    response.content_type = "application/json"
    return json.dumps({"error": error.body})


def no_such_page() -> NoReturn:
    raise HTTPError(HTTPStatus.NOT_FOUND, "there is no such page")
