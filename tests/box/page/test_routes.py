"""The released interface, wherever Bottle's defaults would answer otherwise."""

import json

import pytest

from beatsync_pi._box.page import live, takes
from beatsync_pi._box.page.http_server import LARGEST_BODY_KB, MOST_VIEWERS

NO_SUCH_PAGE = (404, {"error": "there is no such page"})


def test_a_wrong_path_or_method_is_no_such_page(visitor):
    for path in ("/nope", "/api/setup/", "/a%0Ab", "/api/switch", "/api/live"):
        reply = visitor.ask(path)
        assert (reply.status, reply.json) == NO_SUCH_PAGE, path
    for method, path in (("POST", "/"), ("PUT", "/api/setup"), ("POST", "/api/login")):
        reply = visitor.ask(path, {}, method)
        assert (reply.status, reply.json) == NO_SUCH_PAGE, path
        assert "Allow" not in reply.headers


def test_a_path_is_never_mended_into_a_route(visitor):
    for path in ("/api/se%FFtup", "/main.js%C3", "/%FF", "?no-path", "main.js"):
        reply = visitor.ask(path)
        assert (reply.status, reply.json) == NO_SUCH_PAGE, path


def test_head_is_for_static_files_only(visitor):
    assert visitor.ask("/main.js", method="HEAD").status == 200
    for path in ("/api/setup", "/api/takes", "/api/live", "/api/report"):
        assert visitor.ask(path, method="HEAD").status == 404, path


def test_refusals_are_json_with_the_security_headers(visitor):
    policy = visitor.ask("/").headers["Content-Security-Policy"]
    refusals = {
        400: visitor.ask("/api/paste", b"{"),
        403: visitor.ask("/", Host="other.example"),
        404: visitor.ask("/nope"),
        415: visitor.ask("/api/paste", {}, **{"Content-Type": "Application/JSON"}),
        503: visitor.ask("/api/check", {"action": "soundcheck"}),
    }
    for status, reply in refusals.items():
        assert (reply.status, list(reply.json)) == (status, ["error"])
        assert reply.headers["Content-Type"] == "application/json"
        assert reply.headers["Content-Security-Policy"] == policy
        assert reply.headers["Cache-Control"] == "no-store"


@pytest.mark.parametrize("header", ["Host", "Origin"])
def test_a_header_that_is_not_utf_8_is_refused(visitor, header):
    assert visitor.ask("/", **{header: "\xff"}).status == 403


def test_a_body_may_be_as_long_as_the_server_allows(visitor):
    body = json.dumps({"text": "One"}).ljust(LARGEST_BODY_KB * 1024 - 1)
    assert visitor.ask("/api/paste", body).json["songs"][0]["name"] == "One"


@pytest.mark.parametrize("extra", ["NaN", "1e999", '"\\ud800"', pytest.param("[" * 50_000, id="[")])
def test_json_is_strict_even_in_a_member_that_is_not_read(visitor, extra):
    reply = visitor.ask("/api/paste", f'{{"text": "One", "extra": {extra}}}')
    assert (reply.status, reply.json) == (400, {"error": "the request is not a JSON object"})


def test_a_bug_is_logged_and_not_shown(visitor, monkeypatch, caplog):
    monkeypatch.setattr(takes, "list_takes", lambda *_: 1 / 0)
    reply = visitor.ask("/api/takes")
    assert (reply.status, reply.headers.get_content_type()) == (500, "text/plain")
    assert b"ZeroDivisionError" not in reply.body
    assert "ZeroDivisionError" in caplog.text


def test_a_stream_that_fails_at_once_frees_its_slot(visitor, monkeypatch):
    monkeypatch.setattr(live.FramePoller, "next_frame", lambda _: 1 / 0)
    for _ in range(MOST_VIEWERS + 1):
        assert visitor.ask("/api/live", {}).status == 500
