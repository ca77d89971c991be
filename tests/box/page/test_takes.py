import io
from contextlib import closing
from urllib.parse import unquote
from wsgiref.util import FileWrapper, setup_testing_defaults

import mido
import pytest

from beatsync_pi._box.page import background, reports
from beatsync_pi._box.page.site import Site
from beatsync_pi._engine.errors import UserError


def test_a_take_is_listed_and_downloaded(visitor, take):
    (listed,) = visitor.ask("/api/takes").json["takes"]
    assert (listed["name"], listed["has_audio"]) == ('--Café "<b>"', True)
    for query, path in (("", take.path), ("&part=audio", take.audio)):
        reply = visitor.ask(f"/take?number={listed['number']}{query}")
        assert reply.body == path.read_bytes()
        assert unquote(reply.headers["Content-Disposition"]).endswith(f"''{path.name}")
    assert visitor.ask("/take?number=2").status == 404


def test_of_a_repeated_key_the_first_value_counts(visitor, take):
    assert visitor.ask("/take?number=&number=1&number=2&%FF=%FF").status == 200
    assert visitor.ask("/take?number=2&number=1").status == 404


def test_a_download_is_left_to_the_servers_file_wrapper(folder, take):
    environ = {"PATH_INFO": "/take", "QUERY_STRING": "number=1", "wsgi.file_wrapper": FileWrapper}
    setup_testing_defaults(environ)
    with (
        closing(Site(folder)) as site,
        closing(site.application(None)(environ, lambda *_: None)) as body,
    ):
        assert isinstance(body, FileWrapper)


def test_a_report_has_its_own_policy_and_the_other_headers(visitor, take, monkeypatch):
    monkeypatch.setattr(reports.ReportRunner, "latest", lambda *_: b"<p>")
    headers = visitor.ask("/report?number=1&kind=html").headers
    (policy,) = headers.get_all("Content-Security-Policy")
    assert policy.startswith("sandbox;")
    assert headers["X-Content-Type-Options"] == "nosniff"


def test_a_link_in_the_folder_gives_nothing_away(visitor, take, folder):
    take.audio.unlink()
    take.audio.symlink_to(folder / "setlist.toml")
    assert visitor.ask("/take?number=1&part=audio").status == 404


def test_only_a_post_makes_a_report(visitor, take):
    unmade = visitor.ask("/report?number=1&kind=tempo-map")
    assert (unmade.status, unmade.headers["Location"]) == (303, "/#takes")
    assert visitor.ask("/api/report", {"number": 1, "kind": "help"}).status == 404
    made = visitor.ask("/api/report", {"number": 1, "kind": "tempo-map"})
    assert made.status == 200, made.body
    tempo_map = mido.MidiFile(file=io.BytesIO(visitor.ask(made.json["url"]).body))
    assert sum(message.type == "set_tempo" for message in tempo_map) > 4


def test_a_report_that_fails_or_takes_too_long_says_so(folder, take, monkeypatch):
    maker = reports.ReportRunner(background.Background())
    with pytest.raises(UserError, match=r"setlist\.toml"):
        maker.make(folder / "setlist.toml", "html")
    monkeypatch.setattr(background, "LONGEST_S", 0)
    with pytest.raises(UserError, match="too long"):
        maker.make(take.path, "html")


def test_a_take_is_kept_and_deleted(visitor, take):
    for kept in (True, False):
        (listed,) = visitor.ask("/api/keep-take", {"number": 1, "kept": kept}).json["takes"]
        assert (listed["kept"], listed["has_audio"]) == (kept, True)
    assert visitor.ask("/api/delete-take", {"number": 1}).json == {"takes": []}
    assert not take.audio.exists()
    assert visitor.ask("/api/delete-take", {"number": 1}).status == 404
