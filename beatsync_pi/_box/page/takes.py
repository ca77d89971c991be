"""Past takes. A request names a take by its number, so no path ever comes from outside."""

import os
from http import HTTPStatus
from pathlib import Path
from typing import BinaryIO
from urllib.parse import quote

from bottle import HTTPError, request, response

from beatsync_pi._formats.takes import ListedTake, list_takes, takes_folder

from .json_body import member, read_json
from .reports import EXPORTS, ReportRunner

MOST_LISTED = 200

# A report is a page with styles of its own. In a sandbox it can reach nothing of the box.
_REPORT_POLICY = (
    "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
)


class Takes:
    def __init__(self) -> None:
        self._folder, self._reports = takes_folder(), ReportRunner()

    def close(self) -> None:
        self._reports.close()

    def show(self) -> dict[str, object]:
        return {"takes": [_row(take) for take in list_takes(self._folder, MOST_LISTED)]}

    def download(self) -> BinaryIO:
        """Bottle hands an open file to waitress, which sends it without keeping a thread."""
        take = self._find(_query("number"))
        path = take.audio if _query("part") == "audio" else take.path
        if path is None:
            raise _not_found()
        try:
            file = os.fdopen(os.open(path, os.O_RDONLY | os.O_NOFOLLOW), "rb")
        except OSError:
            raise _not_found() from None
        _offer_to_save_as(path)
        return file

    def make_report(self) -> dict[str, object]:
        body = read_json()
        take, kind = self._find(str(member(body, "number", int))), member(body, "kind", str)
        if kind not in EXPORTS:
            raise _not_found()
        self._reports.make(take.path, kind)
        return {"url": f"/report?number={take.number}&kind={kind}"}

    def fetch_report(self) -> bytes:
        """Only one that a POST has made, since any site can make a browser GET."""
        take, kind = self._find(_query("number")), _query("kind")
        if (content := self._reports.latest(take.path, kind)) is None:
            # Not `redirect`, which makes the address absolute and answers HTTP/1.0 with 302.
            response.status, response.content_type = HTTPStatus.SEE_OTHER, "application/json"
            response.set_header("Location", "/#takes")
            return b""
        if kind == "html":
            response.content_type = "text/html; charset=utf-8"
            response.set_header("Content-Security-Policy", _REPORT_POLICY)
        else:
            _offer_to_save_as(take.path.with_name(take.path.stem + EXPORTS[kind]))
        return content

    def _find(self, number: str) -> ListedTake:
        for take in list_takes(self._folder, MOST_LISTED):
            if str(take.number) == number:
                return take
        raise _not_found()


def _query(name: str) -> str:
    """The first value that is not blank. Bottle's own `get` gives the last."""
    values: list[str] = request.query.getall(name)
    return next(filter(None, values), "")


def _not_found() -> HTTPError:
    return HTTPError(HTTPStatus.NOT_FOUND, "the box does not have that")


def _row(take: ListedTake) -> dict[str, object]:
    facts = ("number", "name", "date_s", "duration_s", "bpm", "size_bytes", "finished")
    row = {fact: getattr(take, fact) for fact in facts}
    return row | {"meter": str(take.meter), "has_audio": take.audio is not None}


def _offer_to_save_as(path: Path) -> None:
    name = quote(path.name, safe="", errors="replace")
    response.content_type = "application/octet-stream"
    response.set_header("Content-Disposition", f"attachment; filename*=UTF-8''{name}")
