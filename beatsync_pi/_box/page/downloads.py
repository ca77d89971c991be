"""What the routes that hand out a file have in common."""

from http import HTTPStatus
from urllib.parse import quote

from bottle import HTTPError, request, response


def query(name: str) -> str:
    """The first value that is not blank. Bottle's own `get` gives the last."""
    values: list[str] = request.query.getall(name)
    return next(filter(None, values), "")


def not_found() -> HTTPError:
    return HTTPError(HTTPStatus.NOT_FOUND, "the box does not have that")


def offer_to_save_as(file_name: str) -> None:
    name = quote(file_name, safe="", errors="replace")
    response.content_type = "application/octet-stream"
    response.set_header("Content-Disposition", f"attachment; filename*=UTF-8''{name}")
