"""The page's WSGI applications. Bottle and the routes are loaded by the first request.

The page starts with the box, and on most nights nobody opens it.
"""

import threading
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from .pin_lock import PinLock

if TYPE_CHECKING:
    from .routes import Routes


class Site:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._routes: Routes | None = None
        self._lock = threading.Lock()

    def close(self) -> None:
        with self._lock:
            if self._routes:
                self._routes.close()

    def application(self, pin_lock: PinLock | None) -> WSGIApplication:
        """For one interface. With no PIN, whoever reaches it is let in."""
        app: WSGIApplication | None = None

        def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
            nonlocal app
            with self._lock:
                app = app or self._create_app(pin_lock)
            return app(environ, start_response)

        return serve

    def _create_app(self, pin_lock: PinLock | None) -> WSGIApplication:
        from .routes import Routes

        self._routes = self._routes or Routes(self._folder)
        return self._routes.create_app(pin_lock)
