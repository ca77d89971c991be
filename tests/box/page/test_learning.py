import errno
import os
from pathlib import Path

import pytest
from support.page import FORM
from support.pedalboard import Pedalboard

from beatsync_pi._box.page import background, learning
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.charts.learnt_file import read_learnt
from beatsync_pi._formats.takes import list_takes


def learnt_from(folder):
    return [int(name[:5]) for name in read_learnt(folder / "songs" / "One.learnt").takes]


def test_a_song_learns_from_one_take_after_another_and_forgets(visitor, take, record, folder):
    for cut_s in (2, 3, 4):  # or they would be taken for copies
        record(cut_s)
    visitor.edit("/api/chart", song=0, text=FORM)
    for number in (1, 2):
        reply = visitor.edit("/api/learn", song=0, number=number)
        assert reply.status == 200, reply.json
    assert learnt_from(folder) == [1, 2]
    assert [each.number for each in list_takes(take.path.parent) if each.kept] == [2, 1]
    assert read_learnt(folder / "songs" / "One.learnt").chart.sections[1].name == "Chorus"

    visitor.ask("/api/delete-take", {"number": 1})
    said = "\n".join(visitor.edit("/api/learn", song=0, number=3).json["lines"])
    assert learnt_from(folder) == [2, 3]
    assert ("no longer on the box" in said, "00003" in said, "/" in said) == (True, True, False)
    shown = visitor.ask("/api/chart?song=0").json
    assert (len(shown["learnt_from"]), shown["problems"]) == (2, [])

    visitor.edit("/api/remove-file", song=0, kind="learnt")
    assert [path.name for path in (folder / "songs").iterdir()] == ["One.mid"]


def test_a_take_that_is_left_out_changes_nothing_unless_one_starts_afresh(visitor, record, folder):
    record(), record()  # the second is a copy
    visitor.edit("/api/learn", song=0, number=1)
    error = visitor.edit("/api/learn", song=0, number=2).json["error"]
    assert (error.startswith("Left out 00002"), "Start afresh" in error) == (True, True)
    assert learnt_from(folder) == [1]
    assert visitor.edit("/api/learn", song=0, number=2, afresh=True).status == 200
    assert learnt_from(folder) == [2]


def test_a_box_that_may_not_change_its_takes_still_learns(visitor, take, folder, monkeypatch):
    def read_only(*_):
        raise OSError(errno.EROFS, os.strerror(errno.EROFS))

    monkeypatch.setattr(Path, "rename", read_only)
    assert "run provision.yml" in visitor.edit("/api/learn", song=0, number=1).json["lines"][-1]
    assert learnt_from(folder) == [1]


def test_nothing_is_learnt_during_a_song(visitor, pedal, take, folder):
    pedal.do(Pedalboard.start_song)
    assert "until the box is stopped" in visitor.edit("/api/learn", song=0, number=1).json["error"]
    assert not (folder / "songs").exists()


def test_learning_gives_way_when_the_box_is_armed(visitor, pedal, take, folder, monkeypatch):
    def arm(*_):
        pedal.do(lambda board: board.press("count"))
        return []

    monkeypatch.setattr(learning.Learning, "_flags", arm)
    monkeypatch.setattr(background, "_CHECK_INTERVAL_S", 0)
    assert "gave way" in visitor.edit("/api/learn", song=0, number=1).json["error"]
    assert not (folder / "songs").exists()
    assert not list_takes(take.path.parent)[0].kept


def test_a_failure_is_one_line_and_keeps_nothing(visitor, take, folder):
    (folder / "setlist.toml").write_text('[[song]]\nname = "One"\nchart = "gone.mid"\n')
    error = visitor.edit("/api/learn", song=0, number=1).json["error"]
    assert ("gone.mid" in error, str(folder) in error) == (True, False)
    assert not list_takes(take.path.parent)[0].kept


def test_one_piece_of_work_at_a_time():
    shared = background.Background()
    with shared.turn("learning"), pytest.raises(UserError, match="learning"), shared.turn("other"):
        pass
