"""Requests and responses, as far as the page needs them."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from http import HTTPStatus
from typing import Any, TypeVar
from urllib.parse import parse_qs
from wsgiref.types import WSGIEnvironment

from beatsync_pi._engine.errors import UserError

JSON = "application/json"

Value = TypeVar("Value")


class RefusedError(UserError):
    def __init__(self, status: HTTPStatus, cause: str) -> None:
        super().__init__(cause)
        self.status = status


@dataclass(frozen=True)
class Response:
    body: bytes | Iterable[bytes]
    content_type: str = JSON
    headers: Mapping[str, str] = field(default_factory=dict)
    status: HTTPStatus = HTTPStatus.OK


def as_json(value: object, status: HTTPStatus = HTTPStatus.OK) -> Response:
    return Response(json.dumps(value).encode(), status=status)


class Request:
    def __init__(self, environ: WSGIEnvironment, by_cable: bool) -> None:
        self.environ = environ
        self.by_cable = by_cable  # or from the box itself: either way, it needs no PIN
        self.method: str = environ["REQUEST_METHOD"]
        self.path: str = environ["PATH_INFO"]

    def header(self, name: str) -> str:
        return str(self.environ.get("HTTP_" + name.upper().replace("-", "_"), ""))

    def query(self, name: str) -> str:
        return parse_qs(str(self.environ.get("QUERY_STRING", ""))).get(name, [""])[0]

    def json(self) -> dict[str, Any]:
        """The server has already refused a body that is too long."""
        try:
            body = json.load(self.environ["wsgi.input"])
            json.dumps(body, ensure_ascii=False, allow_nan=False).encode()  # no half characters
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
