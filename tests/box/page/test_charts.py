import json
from base64 import b64encode
from urllib.parse import unquote

import pytest
from support.page import FORM, PIN

from beatsync_pi._box.page.http_server import LARGEST_BODY_KB
from beatsync_pi._box.page.song_map import song_map
from beatsync_pi._engine.core import Chart, Section, Signature, WrittenTempo
from beatsync_pi._formats.charts.chart_file import MAX_BYTES, chart_bytes, read_chart

FOUR, TWO = Signature(4, 4), Signature(2, 4)
CHART = Chart(
    (FOUR, FOUR, FOUR, TWO, FOUR),
    (WrittenTempo(0, 120), WrittenTempo(192, 100)),
    (Section(1, "Verse"), Section(4, "Chorus")),
    after_holds=(336,),
)


def upload(visitor, content, song=0):
    encoded = b64encode(content).decode()
    return visitor.edit("/api/chart-upload", song=song, file_name="mine.mid", base64=encoded)


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_map_has_each_sections_bars_meters_tempos_and_holds():
    assert [list(row.values()) for row in song_map(CHART)] == [
        ["", 1, 1, ["4/4"], [120], [], True],
        ["Verse", 2, 3, ["4/4", "2/4"], [120, 100], [4], True],
        ["Chorus", 5, 1, ["4/4"], [100], [], True],
    ]


def test_a_chart_is_uploaded_shown_downloaded_and_removed(visitor, folder):
    assert upload(visitor, chart_bytes(CHART), song=1).json["songs"][1]["chart"] == "Two.mid"
    assert read_chart(folder / "songs" / "Two.mid") == CHART
    shown = visitor.ask("/api/chart?song=1").json
    assert (shown["map"], shown["problems"]) == (song_map(CHART), [])
    download = visitor.ask("/chart?song=1")
    assert download.body == chart_bytes(CHART)
    assert unquote(download.headers["Content-Disposition"]).endswith("''Two.mid")

    assert "chart" not in visitor.edit("/api/remove-file", song=1, kind="chart").json["songs"][1]
    assert not list((folder / "songs").iterdir())
    assert "# capo 2" in (folder / "setlist.toml").read_text()
    assert visitor.ask("/chart?song=1").status == 404


def test_a_typed_chart_has_the_songs_tempo_and_a_preview_stores_nothing(visitor, folder):
    previewed = visitor.edit("/api/chart-preview", song=1, text=FORM).json["map"]
    assert [(row["name"], row["bars"], row["bpms"]) for row in previewed] == [
        ("Verse", 8, [90]),
        ("Chorus", 4, [90]),
    ]
    assert not (folder / "songs").exists()
    visitor.edit("/api/chart", song=1, text=FORM)
    shown = visitor.ask("/api/chart?song=1").json
    assert (shown["map"], shown["text_is_exact"]) == (previewed, True)


@pytest.mark.parametrize("content", [b"", b"RIFF1234WAVE", chart_bytes(CHART)[:30]])
def test_a_bad_upload_gets_one_line_and_changes_nothing(visitor, folder, content):
    upload(visitor, chart_bytes(CHART))
    before, reply = files(folder), upload(visitor, content)
    (line,) = reply.json["error"].splitlines()
    assert (reply.status, "mine.mid" in line, files(folder)) == (400, True, before)


def test_bad_text_or_an_outdated_revision_changes_nothing(visitor, folder):
    visitor.edit("/api/chart", song=0, text=FORM)
    before = files(folder)
    assert visitor.edit("/api/chart", song=0, text="Verse, 9000 bars").status == 400
    assert visitor.edit("/api/chart", song=0, text="Intro, 2 bars", revision="old").status == 409
    for song in (-1, 2):
        assert "no song" in visitor.edit("/api/chart", song=song, text=FORM).json["error"]
    assert files(folder) == before


def test_only_an_upload_may_be_long(visitor):
    revision = visitor.ask("/api/set-list").json["revision"]
    body = {"revision": revision, "song": 0, "base64": b64encode(chart_bytes(CHART)).decode()}
    padded = json.dumps(body).ljust(MAX_BYTES * 4 // 3 + 1000)
    assert visitor.ask("/api/chart-upload", padded).status == 200
    too_long = {"Content-Length": str(len(padded))}
    assert visitor.ask("/api/chart", b"", **too_long).status == 413
    assert visitor.ask("/api/chart-upload", b"", **{"Content-Length": "9000000"}).status == 413


def test_on_wi_fi_a_long_upload_is_read_only_after_the_pin(phone):
    padded = "{}".ljust(2 * LARGEST_BODY_KB * 1024)
    too_long = {"Content-Length": str(len(padded))}
    assert phone.ask("/api/chart-upload", b"", **too_long).status == 413
    cookie = phone.ask("/api/login", {"pin": PIN}).headers["Set-Cookie"].partition(";")[0]
    assert "base64" in phone.ask("/api/chart-upload", padded, Cookie=cookie).json["error"]


def test_a_copied_list_shares_the_chart_but_another_song_keeps_its_own(visitor, folder):
    upload(visitor, chart_bytes(CHART))
    visitor.ask("/api/set-lists", {"action": "new", "name": "Friday", "copy_of": "Set list"})
    assert visitor.edit("/api/chart", song=0, text=FORM).json["songs"][0]["chart"] == "One.mid"
    visitor.edit("/api/remove-file", song=0, kind="chart")
    shared = (folder / "songs" / "One.mid").read_bytes()

    (folder / "setlist.toml").write_text('[[song]]\nname = "../<Other>"\nchart = "One.mid"\n')
    assert upload(visitor, chart_bytes(CHART)).json["songs"][0]["chart"] == "Other.mid"
    assert (folder / "songs" / "One.mid").read_bytes() == shared


def test_a_missing_chart_is_named_and_can_be_removed(visitor, folder):
    (folder / "setlist.toml").write_text('[[song]]\nname = "One"\nchart = "gone.mid"\n')
    (problem,) = visitor.ask("/api/chart?song=0").json["problems"]
    assert "gone.mid" in problem
    assert str(folder) not in problem
    assert "chart" not in visitor.edit("/api/remove-file", song=0, kind="chart").json["songs"][0]
