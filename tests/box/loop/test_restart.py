import pytest
from support.box import SONG

from beatsync_pi._box.protocol import Restart, SetSong
from beatsync_pi._engine.core import Command, Song, StartMode


def asked_to_restart(box):
    box.panel.send(Restart())
    return box.run_for(0.05).loop.wants_restart


def test_a_box_at_rest_leaves_its_loop(new_box):
    box = new_box().armed().run_for(0.3)
    assert asked_to_restart(box)
    box.loop.run()
    assert box.clock.seconds < 1


@pytest.mark.parametrize("start", StartMode)
@pytest.mark.parametrize("seconds", [SONG.strokes[1].seconds + 0.1, 2.8, 12])
def test_it_is_ignored_from_the_first_strokes_to_the_reset(new_box, start, seconds):
    box = new_box()
    box.panel.send(SetSong(Song(start=start)))
    assert not asked_to_restart(box.run_for(0.1).armed().run_until(seconds))
    assert not box.press(Command.RESET).run_for(0.1).loop.wants_restart
    assert asked_to_restart(box)


def test_it_is_ignored_behind_a_tap_that_the_core_has_yet_to_hear(new_box):
    assert not asked_to_restart(new_box().run_for(0.3).press(Command.TAP))


def test_a_signal_outranks_it(new_box):
    box = new_box().run_for(0.3)
    assert asked_to_restart(box)
    box.loop.stop()
    assert not box.loop.wants_restart
    assert not asked_to_restart(box)
