"""A request's JSON, read strictly, and its members by type."""

import json
from typing import Any, TypeVar

from bottle import request

from beatsync_pi._engine.errors import UserError

Value = TypeVar("Value")


def read_json() -> dict[str, Any]:
    """Not `request.json`, which lets NaN and lone surrogates in, and stops at 100 KB.

    Waitress has already buffered the body, and refused one that is too long.
    """
    try:
        body = json.load(request["wsgi.input"])
        json.dumps(body, ensure_ascii=False, allow_nan=False).encode()
    except (ValueError, RecursionError):
        body = None
    if not isinstance(body, dict):
        raise UserError("the request is not a JSON object")
    return body


def member(body: object, key: str, kind: type[Value]) -> Value:
    value = body.get(key) if isinstance(body, dict) else None
    if type(value) is not kind:
        raise UserError(f"the request has no proper {key}")
    return value


def optional_member(body: object, key: str, kind: type[Value]) -> Value | None:
    is_absent = isinstance(body, dict) and body.get(key) is None
    return None if is_absent else member(body, key, kind)
