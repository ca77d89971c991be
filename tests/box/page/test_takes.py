import io
from urllib.parse import unquote

import mido
import pytest

from beatsync_pi._box.page import reports
from beatsync_pi._engine.errors import UserError


def test_a_take_is_listed_and_downloaded(visitor, take):
    (listed,) = visitor.ask("/api/takes").json["takes"]
    assert (listed["name"], listed["has_audio"]) == ('--Café "<b>"', True)
    for query, path in (("", take.path), ("&part=audio", take.audio)):
        reply = visitor.ask(f"/take?number={listed['number']}{query}")
        assert reply.body == path.read_bytes()
        assert unquote(reply.headers["Content-Disposition"]).endswith(f"''{path.name}")
    assert visitor.ask("/take?number=2").status == 404


def test_a_link_in_the_folder_gives_nothing_away(visitor, take, folder):
    take.audio.unlink()
    take.audio.symlink_to(folder / "setlist.toml")
    assert visitor.ask("/take?number=1&part=audio").status == 404


def test_only_a_post_makes_a_report(visitor, take):
    assert visitor.ask("/report?number=1&kind=tempo-map").status == 303
    assert visitor.ask("/api/report", {"number": 1, "kind": "help"}).status == 404
    made = visitor.ask("/api/report", {"number": 1, "kind": "tempo-map"})
    assert made.status == 200, made.body
    tempo_map = mido.MidiFile(file=io.BytesIO(visitor.ask(made.json["url"]).body))
    assert sum(message.type == "set_tempo" for message in tempo_map) > 4


def test_a_report_that_fails_or_takes_too_long_says_so(folder, take, monkeypatch):
    maker = reports.ReportRunner()
    with pytest.raises(UserError, match=r"setlist\.toml"):
        maker.make(folder / "setlist.toml", "html")
    monkeypatch.setattr(reports, "LONGEST_S", 0)
    with pytest.raises(UserError, match="too long"):
        maker.make(take.path, "html")
