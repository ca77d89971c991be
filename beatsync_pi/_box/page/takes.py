"""Past takes. A request names a take by its number, so no path ever comes from outside."""

import os
from http import HTTPStatus
from typing import BinaryIO

from bottle import response

from beatsync_pi._formats.takes import ListedTake, list_takes, takes_folder
from beatsync_pi._formats.takes.keeping import delete_take, keep_take

from .background import Background
from .downloads import not_found, offer_to_save_as, query
from .json_body import member, read_json
from .reports import EXPORTS, ReportRunner

MOST_LISTED = 200

# A report is a page with styles of its own. In a sandbox it can reach nothing of the box.
_REPORT_POLICY = (
    "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
)


class Takes:
    def __init__(self, background: Background) -> None:
        self._folder, self._reports = takes_folder(), ReportRunner(background)

    def show(self) -> dict[str, object]:
        return {"takes": [_row(take) for take in list_takes(self._folder, MOST_LISTED)]}

    def keep(self) -> dict[str, object]:
        body = read_json()
        keep_take(self.find(str(member(body, "number", int))), member(body, "kept", bool))
        return self.show()

    def delete(self) -> dict[str, object]:
        delete_take(self.find(str(member(read_json(), "number", int))))
        return self.show()

    def download(self) -> BinaryIO:
        """Bottle hands an open file to waitress, which sends it without keeping a thread."""
        take = self.find(query("number"))
        path = take.audio if query("part") == "audio" else take.path
        if path is None:
            raise not_found()
        try:
            file = os.fdopen(os.open(path, os.O_RDONLY | os.O_NOFOLLOW), "rb")
        except OSError:
            raise not_found() from None
        offer_to_save_as(path.name)
        return file

    def make_report(self) -> dict[str, object]:
        body = read_json()
        take, kind = self.find(str(member(body, "number", int))), member(body, "kind", str)
        if kind not in EXPORTS:
            raise not_found()
        self._reports.make(take.path, kind)
        return {"url": f"/report?number={take.number}&kind={kind}"}

    def fetch_report(self) -> bytes:
        """Only one that a POST has made, since any site can make a browser GET."""
        take, kind = self.find(query("number")), query("kind")
        if (content := self._reports.latest(take.path, kind)) is None:
            # Not `redirect`, which makes the address absolute and answers HTTP/1.0 with 302.
            response.status, response.content_type = HTTPStatus.SEE_OTHER, "application/json"
            response.set_header("Location", "/#takes")
            return b""
        if kind == "html":
            response.content_type = "text/html; charset=utf-8"
            response.set_header("Content-Security-Policy", _REPORT_POLICY)
        else:
            offer_to_save_as(take.path.stem + EXPORTS[kind])
        return content

    def find(self, number: str) -> ListedTake:
        for take in list_takes(self._folder, MOST_LISTED):
            if str(take.number) == number:
                return take
        raise not_found()


def _row(take: ListedTake) -> dict[str, object]:
    facts = ("number", "name", "date_s", "duration_s", "bpm", "size_bytes", "finished", "kept")
    row = {fact: getattr(take, fact) for fact in facts}
    return row | {"meter": str(take.meter), "has_audio": take.audio is not None}
