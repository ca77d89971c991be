import sys
from base64 import b64decode
from contextlib import closing

import pytest
from support.page import ServedPedalboard
from support.pedalboard import Pedalboard

from beatsync_pi._box.panel.display.screens import draw
from beatsync_pi._box.protocol import Restart, SetOffset
from beatsync_pi._engine.core import Command
from beatsync_pi._formats.settings import load_settings

SETTINGS = '# ours\n[[output]]\nPort = "UM-ONE"  # the old laptop\n'


def change_output(visitor, **values):
    setup = visitor.ask("/api/setup").json
    outputs = [{"output": setup["outputs"][0] | values, "was_at": 0}]
    return visitor.ask("/api/setup", {"revision": setup["revision"], "outputs": outputs})


def test_the_screen_is_the_painters_and_outlives_the_engine(visitor, folder):
    for _ in range(2):
        assert visitor.frame_once(lambda frame: not frame["status"])["screen"] is None
        with closing(ServedPedalboard(Pedalboard(folder))) as pedal:
            frame = visitor.frame_once(lambda frame: frame["status"])
            assert frame["status"]["song"]["name"] == "One"
            assert b64decode(frame["screen"]) == draw(pedal.board.status, 0).tobytes()


def test_an_offset_takes_effect_without_a_restart(visitor, pedal, folder):
    (folder / "settings.toml").write_text(SETTINGS)
    assert change_output(visitor, offset_ms=-12.5).json["note"] == "Saved."
    assert (folder / "settings.toml").read_text() == SETTINGS + "offset_ms = -12.5\n"
    assert SetOffset(0, -12.5) in pedal.board.requests
    assert Restart() not in pedal.board.requests


def test_other_settings_restart_the_engine(visitor, pedal, folder):
    revision = change_output(visitor, profile="link").json["revision"]
    visitor.ask("/api/setup", {"revision": revision, "audio": True})
    settings = load_settings(folder).content
    assert (settings.outputs[0].profile, settings.takes.audio) == ("link", True)
    assert pedal.board.requests.count(Restart()) == 2


@pytest.mark.parametrize(
    "begin",
    [Pedalboard.start_song, lambda it: it.press("count"), lambda it: it.order("soundcheck")],
    ids=["song", "armed", "check"],
)
def test_settings_wait_until_the_box_is_stopped(visitor, pedal, folder, begin):
    pedal.do(begin)
    assert "press RESET" in change_output(visitor, profile="cc").json["error"]
    assert not (folder / "settings.toml").exists()
    assert Restart() not in pedal.board.requests


@pytest.mark.parametrize(
    "begin", [Pedalboard.start_song, lambda it: it.tap([0.5, 1])], ids=["song", "count-in"]
)
def test_no_check_stops_a_song_or_its_count_in(visitor, pedal, begin):
    pedal.do(begin)
    for action in ("soundcheck", "calibrate"):
        reply = visitor.ask("/api/check", {"action": action, "output": 0})
        assert "press RESET" in reply.json["error"]
    assert Command.RESET not in pedal.board.commands


def test_removing_the_last_output_restarts_the_engine(visitor, pedal, folder):
    (folder / "settings.toml").write_text(SETTINGS + "\n[[output]]\n")
    assert "afresh" in change_output(visitor).json["note"]
    assert (folder / "settings.toml").read_text() == SETTINGS


def test_settings_can_be_mended_while_the_engine_is_down(visitor):
    assert "next starts" in change_output(visitor, port="none").json["note"]


def test_a_wrong_value_is_named_and_not_stored(visitor, folder):
    reply = change_output(visitor, offset_ms=500)
    assert reply.json["error"] == "offset_ms must be from -120 to 120, not 500"
    assert not (folder / "settings.toml").exists()


def test_too_many_outputs_are_refused_before_any_is_written(visitor):
    setup = visitor.ask("/api/setup").json
    change = {"revision": setup["revision"], "outputs": [{"output": setup["outputs"][0]}] * 2000}
    assert visitor.ask("/api/setup", change).json["error"] == "the box may have 8 outputs"


def test_a_list_that_changed_meanwhile_is_not_overwritten(visitor, folder):
    revision = visitor.ask("/api/set-list").json["revision"]
    (folder / "setlist.toml").write_text(theirs := '[[song]]\nname = "Theirs"\n')
    assert visitor.ask("/api/set-list", {"revision": revision, "songs": []}).status == 409
    assert (folder / "setlist.toml").read_text() == theirs


def test_a_list_with_a_mistake_is_shown_from_its_last_good_copy_and_left_alone(visitor, folder):
    visitor.ask("/api/set-list")
    (folder / "setlist.toml").write_text(unfinished := "[[song]]\nname =\n")
    listed = visitor.ask("/api/set-list").json
    assert "line 2" in listed["mistake"]
    assert len(listed["songs"]) == 2
    assert visitor.ask("/api/set-list", {"revision": listed["revision"], "songs": []}).status == 400
    assert (folder / "setlist.toml").read_text() == unfinished


def test_no_port_is_chosen_that_the_engine_could_not_start_with(visitor, monkeypatch):
    monkeypatch.setitem(sys.modules, "rtmidi", None)
    assert change_output(visitor, port="none").status == 200
    assert "python-rtmidi" in change_output(visitor, port="IAC").json["error"]


def test_an_electronic_kits_notes_are_typed_and_checked(visitor, pedal, folder):
    assert visitor.ask("/api/setup").json["drum_notes"] is None
    (folder / "settings.toml").write_text('[midi_drums]\nport = "TD"\nhat_notes = 8\n')

    def save(**notes):
        revision = visitor.ask("/api/setup").json["revision"]
        return visitor.ask("/api/setup", {"revision": revision, "drum_notes": notes}).json

    assert "both kick and snare" in save(kick="33", snare="33", hat="")["error"]
    saved = save(kick="35 33", snare="", hat="")
    assert saved["drum_notes"] == {"kick": "33, 35", "snare": "", "hat": ""}
    assert Restart() in pedal.board.requests


def test_taught_sounds_are_forgotten_and_the_rest_is_kept(visitor, pedal, folder):
    kept, shares_db = "[audio]\nsnare = 1  # cajon\n", [-9] * 8
    taught = f"[Sounds]\nkick_db = {shares_db}\nsnare_db = {shares_db}\n"
    (folder / "settings.toml").write_text(kept + taught)
    setup = visitor.ask("/api/setup").json
    assert setup["has_sounds"]
    forget = {"revision": setup["revision"], "forget_sounds": True}
    assert not visitor.ask("/api/setup", forget).json["has_sounds"]
    assert (folder / "settings.toml").read_text() == kept
    assert Restart() in pedal.board.requests
