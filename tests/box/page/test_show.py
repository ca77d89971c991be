"""Set lists, going to a song, and moving between sections."""

import time

from support.page import FORM
from support.pedalboard import Pedalboard

from beatsync_pi._engine.core import Command


def manage(visitor, action, name, **more):
    return visitor.ask("/api/set-lists", {"action": action, "name": name, **more}).json


def test_set_lists_are_made_copied_renamed_chosen_and_deleted(visitor):
    assert len(manage(visitor, "new", "../<b>", copy_of="Set list")["songs"]) == 2
    assert manage(visitor, "new", "Empty")["songs"] == []
    assert "already" in manage(visitor, "new", "empty")["error"]
    assert "in use" in manage(visitor, "delete", "Empty")["error"]
    manage(visitor, "rename", "../<b>", new_name="Friday")
    assert len(manage(visitor, "choose", "Friday")["songs"]) == 2
    assert manage(visitor, "delete", "Empty")["lists"] == [
        {"name": "Friday", "in_use": True},
        {"name": "Set list", "in_use": False},
    ]


def test_an_edit_never_lands_in_another_list(visitor):
    revision = visitor.ask("/api/set-list").json["revision"]
    manage(visitor, "new", "Friday", copy_of="Set list")
    assert visitor.ask("/api/set-list", {"revision": revision, "songs": []}).status == 409


def test_the_box_goes_to_a_song_but_not_in_mid_song(visitor, pedal):
    assert visitor.ask("/api/go-to", {"song": 1}).status == 200
    pedal.wait(0.1)
    assert pedal.board.status.song.name == "Two"
    assert "no song 3" in visitor.ask("/api/go-to", {"song": 2}).json["error"]
    pedal.do(lambda board: board.start_song(90))
    assert "playing" in visitor.ask("/api/go-to", {"song": 0}).json["error"]


def test_a_move_is_passed_on_unless_it_comes_late(visitor, pedal):
    visitor.edit("/api/chart", song=0, text=FORM)
    pedal.wait(2)
    pedal.do(Pedalboard.start_song)
    late = {"action": "repeat-section", "at_s": time.monotonic() - 60}
    assert "too late" in visitor.ask("/api/move", late).json["error"]
    assert visitor.ask("/api/move", {"action": "reset"}).status == 400
    assert visitor.ask("/api/move", {"action": "next-section"}).status == 200
    assert pedal.board.commands[-1] is Command.NEXT_SECTION
    assert Command.REPEAT_SECTION not in pedal.board.commands
