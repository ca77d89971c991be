"""The routes, and the way that every request takes to them."""

from collections.abc import Callable, Iterable
from functools import partial
from http import HTTPStatus
from pathlib import Path
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings.editing import ChangedMeanwhileError

from . import guards, panel_client
from .live import FramePoller, LiveStream
from .pin_lock import PinLock
from .set_list import SetListEditor, preview_pasted
from .setup import SettingsEditor
from .takes import Takes
from .web import RefusedError, Request, Response, as_json

_STATIC = Path(__file__).with_name("static")
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}

Routes = dict[tuple[str, str], Callable[[Request], Response]]


class Site:
    def __init__(self, folder: Path) -> None:
        self._poller, self._takes, self._setup = FramePoller(), Takes(), SettingsEditor(folder)
        set_list = SetListEditor(folder)
        # Read now, so that an update cannot leave a new page talking to an old server.
        self._files = {
            "/" + path.name.removesuffix("index.html"): Response(
                path.read_bytes(), f"{_TYPES[path.suffix]}; charset=utf-8"
            )
            for path in _STATIC.iterdir()
            if path.suffix in _TYPES
        }
        self._routes: Routes = {
            ("POST", "/api/switch"): panel_client.touch,
            ("POST", "/api/check"): panel_client.check,
            ("GET", "/api/set-list"): set_list.show,
            ("POST", "/api/set-list"): set_list.store,
            ("POST", "/api/paste"): preview_pasted,
            ("GET", "/api/setup"): self._setup.show,
            ("POST", "/api/setup"): self._setup.store,
            ("POST", "/api/pin"): self._setup.store_pin,
            ("GET", "/api/takes"): self._takes.show,
            ("POST", "/api/report"): self._takes.make_report,
            ("GET", "/take"): self._takes.download,
            ("GET", "/report"): self._takes.fetch_report,
        }

    def close(self) -> None:
        self._poller.close()
        self._takes.close()
        self._setup.close()

    def application(self, pin_lock: PinLock | None) -> WSGIApplication:
        """For one interface. With no PIN, whoever reaches it is let in."""
        routes = self._routes | {("POST", "/api/live"): LiveStream(self._poller).stream}
        return partial(self._serve, routes, pin_lock)

    def _serve(
        self,
        routes: Routes,
        pin_lock: PinLock | None,
        environ: WSGIEnvironment,
        start: StartResponse,
    ) -> Iterable[bytes]:
        try:
            response = self._answer(routes, pin_lock, Request(environ, by_cable=pin_lock is None))
        except RefusedError as refusal:
            response = as_json({"error": str(refusal)}, refusal.status)
        except ChangedMeanwhileError as error:
            response = as_json({"error": str(error)}, HTTPStatus.CONFLICT)
        except UserError as error:
            response = as_json({"error": str(error)}, HTTPStatus.BAD_REQUEST)
        headers = {**guards.HEADERS, "Content-Type": response.content_type, **response.headers}
        start(f"{response.status.value} {response.status.phrase}", list(headers.items()))
        if environ["REQUEST_METHOD"] == "HEAD":
            return []
        return [response.body] if isinstance(response.body, bytes) else response.body

    def _answer(self, routes: Routes, pin_lock: PinLock | None, request: Request) -> Response:
        guards.refuse_other_sites(request)
        if request.method in ("GET", "HEAD") and request.path in self._files:
            return self._files[request.path]
        if pin_lock and (request.method, request.path) == ("POST", "/api/login"):
            return pin_lock.log_in(request)
        if pin_lock and not pin_lock.admits(request):
            raise RefusedError(HTTPStatus.UNAUTHORIZED, "enter the PIN")
        if route := routes.get((request.method, request.path)):
            return route(request)
        raise RefusedError(HTTPStatus.NOT_FOUND, "there is no such page")
