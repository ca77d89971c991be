import socket
import time
from contextlib import ExitStack

import pytest
from support.system import PATIENCE_S

from beatsync_pi._box.page import http_server
from beatsync_pi._box.page.guards import local_name
from beatsync_pi._box.page.http_server import MOST_VIEWERS
from beatsync_pi._box.page.server import PageServer
from beatsync_pi._engine.errors import UserError

PASTE = ("/api/paste", {"text": "One"})
POSTED_TO = ["switch", "check", "set-list", "paste", "setup", "pin", "report", "move", "go-to"]
POSTED_TO += ["set-lists", "chart", "chart-preview", "chart-upload", "remove-file", "learn"]
POSTED_TO += ["keep-take", "delete-take"]


def test_the_page_allows_nothing_from_elsewhere(visitor):
    page = visitor.ask("/")
    assert b"BeatSync" in page.body
    assert "default-src 'none'" in page.headers["Content-Security-Policy"]
    assert "frame-ancestors 'none'" in page.headers["Content-Security-Policy"]


def test_only_the_boxs_own_names_are_answered(visitor):
    second = local_name().replace(".local", "-2.local")
    for host in ("localhost:80", "10.55.0.1", "[fe80::1]:8080", local_name().upper() + ".", second):
        assert visitor.ask(*PASTE, Host=host).status == 200, host
    for host in (
        "other.example",
        "127.0.0.1.example",
        f"{local_name()}.example",
        "a@127.0.0.1",
        "",
    ):
        assert visitor.ask("/api/setup", Host=host).status == 403, host
        assert visitor.ask(*PASTE, Host=host).status == 403, host


def test_a_post_must_be_json_from_the_page_itself(visitor):
    for origin in ("http://other.example", "http://127.0.0.1:1", "null", None):
        assert visitor.ask(*PASTE, Origin=origin).status == 403, origin
    assert visitor.ask(*PASTE, **{"Content-Type": "text/plain"}).status == 415


def test_every_route_needs_the_pin_and_the_pages_own_json(visitor, phone):
    for route in POSTED_TO:
        assert phone.ask(f"/api/{route}", {}).status == 401, route
        assert visitor.ask(f"/api/{route}", {}, Origin=None).status == 403, route
        assert visitor.ask(f"/api/{route}", {}, **{"Content-Type": "audio/midi"}).status == 415
    for path in ("/api/chart?song=0", "/chart?song=0"):
        assert phone.ask(path).status == 401, path


def test_nothing_but_the_pages_files_is_served(visitor):
    for path in ("/../site.py", "/%2e%2e/site.py", "/static/", "/api/switch", "/take?number=../x"):
        assert visitor.ask(path).status == 404, path


@pytest.mark.parametrize(
    ("head", "status"),
    [
        (f"Content-Length: {http_server.LARGEST_BODY_KB * 1024 + 1}", b"413"),
        ("Padding: " + "x" * http_server.LARGEST_HEADERS_KB * 1024, b"431"),
    ],
    ids=["body", "headers"],
)
def test_too_much_is_refused_before_any_body_is_sent(server, head, status):
    with socket.create_connection(("127.0.0.1", server.port), timeout=PATIENCE_S) as connection:
        connection.sendall(
            f"POST /api/paste HTTP/1.1\r\nHost: localhost\r\n{head}\r\n\r\n".encode()
        )
        assert connection.recv(100).split()[1] == status


def test_a_malformed_request_gets_a_plain_refusal(visitor, pedal):
    revision = visitor.ask("/api/setup").json["revision"]
    bodies = [b"", b"[]", b"\xff", b"[" * 50_000, b'{"text": "\\ud800"}', b'{"at_s": NaN}', {}]
    bodies += [{"revision": revision, "songs": [3], "outputs": [{"profile": [], "port": 1}]}]
    bodies += [{"switch": [], "phase": "down", "at_s": 1, "action": "shutdown", "pin": 1234}]
    for route in POSTED_TO:
        for body in bodies:
            reply = visitor.ask(f"/api/{route}", body)
            assert (reply.status, list(reply.json)) == (400, ["error"]), (route, body)


def test_viewers_are_limited_and_leave_room_for_requests(visitor):
    with ExitStack() as streams:
        for _ in range(MOST_VIEWERS):
            assert streams.enter_context(visitor.open("/api/live", {})).readline()
        assert "already open" in visitor.ask("/api/live", {}).json["error"]
        assert visitor.ask(*PASTE).status == 200
    for _ in range(10 * PATIENCE_S):
        with visitor.open("/api/live", {}) as stream:
            if stream.status == 200:
                break
        time.sleep(0.1)
    else:
        pytest.fail("those who left kept their places")


def test_a_silent_connection_is_closed(folder, monkeypatch):
    monkeypatch.setattr(http_server, "IDLE_S", 0)
    with (
        PageServer(folder, port=0, interfaces=list) as server,
        socket.create_connection(("127.0.0.1", server.port), timeout=PATIENCE_S) as connection,
    ):
        assert connection.recv(1) == b""


def test_a_port_that_is_taken(folder, server):
    with pytest.raises(UserError, match="cannot listen on port"):
        PageServer(folder, server.port, interfaces=list)
