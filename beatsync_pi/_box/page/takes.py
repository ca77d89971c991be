"""Past takes. A request names a take by its number, so no path ever comes from outside."""

import os
from http import HTTPStatus
from pathlib import Path
from urllib.parse import quote

from beatsync_pi._formats.takes import ListedTake, list_takes, takes_folder

from .reports import EXPORTS, ReportRunner
from .web import RefusedError, Request, Response, as_json, member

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

    def show(self, request: Request) -> Response:
        return as_json({"takes": [_row(take) for take in list_takes(self._folder, MOST_LISTED)]})

    def download(self, request: Request) -> Response:
        take = self._find(request.query("number"))
        path = take.audio if request.query("part") == "audio" else take.path
        if path is None:
            raise _not_found()
        try:
            file = os.fdopen(os.open(path, os.O_RDONLY | os.O_NOFOLLOW), "rb")
        except OSError:
            raise _not_found() from None
        body = request.environ["wsgi.file_wrapper"](file)  # which keeps no thread
        return Response(body, "application/octet-stream", _saved_as(path))

    def make_report(self, request: Request) -> Response:
        body = request.json()
        take, kind = self._find(str(member(body, "number", int))), member(body, "kind", str)
        if kind not in EXPORTS:
            raise _not_found()
        self._reports.make(take.path, kind)
        return as_json({"url": f"/report?number={take.number}&kind={kind}"})

    def fetch_report(self, request: Request) -> Response:
        """Only one that a POST has made, since any site can make a browser GET."""
        take, kind = self._find(request.query("number")), request.query("kind")
        if (content := self._reports.latest(take.path, kind)) is None:
            return Response(b"", headers={"Location": "/#takes"}, status=HTTPStatus.SEE_OTHER)
        if kind == "html":
            policy = {"Content-Security-Policy": _REPORT_POLICY}
            return Response(content, "text/html; charset=utf-8", policy)
        name = take.path.with_name(take.path.stem + EXPORTS[kind])
        return Response(content, "application/octet-stream", _saved_as(name))

    def _find(self, number: str) -> ListedTake:
        for take in list_takes(self._folder, MOST_LISTED):
            if str(take.number) == number:
                return take
        raise _not_found()


def _not_found() -> RefusedError:
    return RefusedError(HTTPStatus.NOT_FOUND, "the box does not have that")


def _row(take: ListedTake) -> dict[str, object]:
    facts = ("number", "name", "date_s", "duration_s", "bpm", "size_bytes", "finished")
    row = {fact: getattr(take, fact) for fact in facts}
    return row | {"meter": str(take.meter), "has_audio": take.audio is not None}


def _saved_as(path: Path) -> dict[str, str]:
    name = quote(path.name, safe="", errors="replace")
    return {"Content-Disposition": f"attachment; filename*=UTF-8''{name}"}
