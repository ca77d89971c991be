import pytest
from support.page import PIN, Visitor

from beatsync_pi._box.page.pin_lock import FIRST_WAIT_S, FREE_GUESSES
from beatsync_pi._formats.settings import load_settings


def log_in(phone, pin):
    reply = phone.ask("/api/login", {"pin": pin})
    if cookie := reply.headers["Set-Cookie"]:
        assert "HttpOnly; SameSite=Strict" in cookie
        assert pin not in cookie
        phone.headers["Cookie"] = 'other={"a": 1}; ' + cookie.partition(";")[0]
    return reply.status


def test_without_the_pin_there_is_only_the_empty_page(phone):
    assert phone.ask("/").status == 200
    for path in ("/api/set-list", "/api/setup", "/api/takes", "/take?number=1", "/report"):
        assert phone.ask(path, Cookie="beatsync=é").status == 401
    for route in ("live", "switch", "check", "set-list", "setup", "pin", "report"):
        assert phone.ask(f"/api/{route}", {}).status == 401
    assert log_in(phone, "é") == 403
    assert log_in(phone, PIN) == 200
    assert phone.ask("/api/set-list").status == 200
    assert phone.ask("/api/pin", {"pin": "1111"}).status == 403


def test_the_pin_is_asked_for_before_a_path_is_looked_up(phone):
    for method, path in (("GET", "/nope"), ("PUT", "/"), ("GET", "/api/login"), ("GET", "/%FF")):
        assert phone.ask(path, method=method).status == 401, path
    assert phone.ask("/api/log%FFin", {"pin": PIN}).status == 401
    assert phone.ask("/nope", Host="other.example").status == 403
    assert phone.ask("/api/login", {"pin": PIN}, Origin="null").status == 403
    log_in(phone, PIN)
    assert phone.ask("/nope").status == 404


def test_the_cookie_is_found_among_malformed_ones(phone):
    ours, _, attributes = phone.ask("/api/login", {"pin": PIN}).headers["Set-Cookie"].partition(";")
    assert attributes == " Path=/; Max-Age=604800; HttpOnly; SameSite=Strict"
    for other in ("a b", "(a)=1", 'a="', "\xff=\xfe"):
        assert phone.ask("/api/takes", Cookie=f"{other}; {ours}; {other}").status == 200, other
    assert phone.ask("/api/takes", Cookie=f"{ours}; beatsync=old").status == 200


def test_guessing_gets_ever_slower_and_puts_nobody_out(phone, clock):
    log_in(phone, PIN)
    stranger = Visitor(phone.port)
    assert [log_in(stranger, "0000") for _ in range(FREE_GUESSES)] == [403] * FREE_GUESSES
    assert log_in(stranger, PIN) == 429
    assert phone.ask("/api/setup").status == 200
    clock[0] += FIRST_WAIT_S
    assert log_in(stranger, "0001") == 403
    clock[0] += FIRST_WAIT_S
    assert log_in(stranger, PIN) == 429
    clock[0] += FIRST_WAIT_S
    assert log_in(stranger, PIN) == 200


def test_the_pin_is_set_by_cable_and_never_shown(visitor, folder):
    assert visitor.ask("/api/pin", {"pin": "12"}).json == {"error": "pin must be 4 to 12 digits"}
    reply = visitor.ask("/api/pin", {"pin": PIN})
    assert reply.json["has_pin"]
    assert load_settings(folder).content.page.pin == PIN
    assert PIN not in reply.body.decode() + repr(load_settings(folder))
    assert not visitor.ask("/api/pin", {"pin": ""}).json["has_pin"]


@pytest.mark.parametrize("written", ['"7351 9"', "07351", "7351.9", "7351,9", '["7351"]'])
def test_a_mistaken_pin_is_not_repeated(folder, written):
    (folder / "settings.toml").write_text(f"[page]\npin = {written}\n")
    loaded = load_settings(folder)
    assert loaded.content.page.pin is None
    assert "7351" not in loaded.mistake.cause
