import errno
import os
from pathlib import Path

import pytest
from support.recording import RecordingBox

from beatsync_pi._box.recording.take_store import Quota, TakeStore
from beatsync_pi._engine.core import Command
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.takes import list_takes
from beatsync_pi._formats.takes.keeping import delete_take, keep_take


@pytest.fixture
def take(kept_takes):
    with RecordingBox(kept_takes, keeps_audio=True) as box:
        box.armed().run_to_beat(2).press(Command.RESET).run_for(0.3)
    return list_takes(kept_takes)[0]


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_a_kept_take_is_not_dropped_until_it_is_let_go(take, kept_takes):
    store = TakeStore(kept_takes, Quota(most_bytes=take.size_bytes, free_bytes=0))
    store.make_room(0)
    keep_take(take)
    assert store.make_room(take.size_bytes)
    assert names(kept_takes) == ["00001 (kept).take", "00001 (kept).wav"]
    [kept] = list_takes(kept_takes, most=0)
    assert (take.kept, kept.kept, kept.size_bytes) == (False, True, take.size_bytes)
    keep_take(kept, False)
    assert list_takes(kept_takes) == [take]
    assert store.make_room(take.size_bytes)
    assert names(kept_takes) == []


def test_kept_takes_that_fill_the_card_stay_and_the_song_goes_on(take, kept_takes):
    keep_take(take)
    with RecordingBox(kept_takes, quota=Quota(free_bytes=2**60)) as box:
        box.armed().run_to_beat(4)
        assert box.feed.fault == "Takes are not kept: disk is full"
    assert names(kept_takes) == ["00001 (kept).take", "00001 (kept).wav"]


def test_a_take_is_deleted_with_its_audio(take, kept_takes):
    delete_take(take)
    assert names(kept_takes) == []
    with pytest.raises(UserError, match="cannot change take 1: No such file"):
        delete_take(take)


@pytest.mark.parametrize("change", [keep_take, delete_take])
def test_only_the_take_being_recorded_is_refused(kept_takes, change):
    with RecordingBox(kept_takes) as box:
        box.armed().run_to_beat(2)
        [take] = list_takes(kept_takes)
        with pytest.raises(UserError, match="still being recorded"):
            change(take)
    assert not list_takes(kept_takes)[0].finished  # as after a power cut
    change(take)
    assert not take.path.exists()


def test_older_firmware_is_named_as_the_cause(take, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EROFS, os.strerror(errno.EROFS))

    monkeypatch.setattr(Path, "rename", refuse)
    with pytest.raises(UserError, match=r"run provision\.yml again"):
        keep_take(take)
