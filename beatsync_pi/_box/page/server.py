"""Listens on loopback, on the USB cable and, while there is a PIN, everywhere else."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Self

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import SETTINGS, load_settings
from beatsync_pi._formats.settings.editing import revision

from .http_server import HttpServer
from .interfaces import LOOPBACK, Interface, bind_interface, bind_loopback, find_interfaces
from .pin_lock import PinLock
from .site import Site

TEND_INTERVAL_S = 2.0


class PageServer:
    """Serves from threads of its own. Call `tend` each TEND_INTERVAL_S."""

    def __init__(
        self,
        folder: Path,
        port: int,
        interfaces: Callable[[], list[Interface]] = find_interfaces,
    ) -> None:
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # it warns of every wait
        try:
            listener = bind_loopback(port)
        except OSError as error:
            raise UserError(f"cannot listen on port {port}: {error.strerror}") from None
        self.port: int = listener.getsockname()[1]
        self.url = f"http://{LOOPBACK}:{self.port}/"
        self._folder, self._interfaces = folder, interfaces
        self._site = Site(folder)
        self._loopback = HttpServer(listener, self._site.application(pin_lock=None))
        self._servers: dict[Interface, HttpServer] = {}
        self._failed: set[Interface] = set()
        self._revision = ""
        self._pin: str | None = None
        self._pin_lock: PinLock | None = None
        self.tend()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for server in (self._loopback, *self._servers.values()):
            server.close()
        self._site.close()

    def tend(self) -> None:
        self._follow_pin()
        with suppress(OSError):  # the list changed while it was read
            wanted = {each for each in self._interfaces() if each.is_cable or self._pin_lock}
            for gone in self._servers.keys() - wanted:
                self._servers.pop(gone).close()
            for interface in wanted - self._servers.keys():
                self._open(interface)

    def _follow_pin(self) -> None:
        if (found := revision(SETTINGS, self._folder)) == self._revision:
            return
        self._revision = found
        if (pin := load_settings(self._folder, keep_copy=False).content.page.pin) != self._pin:
            self._pin, self._pin_lock = pin, PinLock(pin, time.monotonic) if pin else None
            for interface in [each for each in self._servers if not each.is_cable]:
                self._servers.pop(interface).close()

    def _open(self, interface: Interface) -> None:
        pin_lock = None if interface.is_cable else self._pin_lock
        application = self._site.application(pin_lock)
        try:
            listener = bind_interface(interface, self.port)
            self._servers[interface] = HttpServer(listener, application, pin_lock)
        except OSError as error:
            if interface not in self._failed:
                logging.warning("no page on %s: %s", interface.name, error.strerror)
            self._failed.add(interface)
