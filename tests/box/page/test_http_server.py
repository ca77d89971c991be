import socket

import pytest
from waitress.trigger import trigger

from beatsync_pi._box.page.http_server import HttpServer
from beatsync_pi._box.page.interfaces import bind_loopback


def test_it_closes_even_if_its_loop_was_woken_by_something_else_first(monkeypatch):
    listener = bind_loopback(0)
    address, server = listener.getsockname(), HttpServer(listener, lambda *_: [])
    pull = trigger._physical_pull

    def overtaken(self):
        pull(self)  # as by a request that has just been answered
        server._thread.join()
        pull(self)

    monkeypatch.setattr(trigger, "_physical_pull", overtaken)
    server.close()
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(address)
