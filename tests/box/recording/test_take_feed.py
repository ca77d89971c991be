"""The engine on its virtual clock, with the real writer in a process of its own."""

import errno
import os
import signal
import socket
import sys
from contextlib import closing

import pytest
import soundfile
from support.system import wait_until

from beatsync_pi._box.recording import take_feed
from beatsync_pi._box.recording.take_feed import WriterFeed
from beatsync_pi._engine.core import Command
from beatsync_pi._formats.takes import Take, list_takes

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs waitid")


@pytest.fixture
def feed(kept_takes):
    with closing(WriterFeed(kept_takes, with_audio=True)) as feed:
        feed.tend(0)
        wait_until(kept_takes.exists)
        yield feed


def written(box, feed, folder, count):
    def are_there():
        feed.tend(box.clock.seconds)
        takes = list_takes(folder)
        return len(takes) == count and takes[0].finished and takes

    return [Take(each.path) for each in reversed(wait_until(are_there))]


def kill_the_writer(feed):
    os.kill(feed.child.pid, signal.SIGKILL)
    os.waitid(os.P_PID, feed.child.pid, os.WEXITED | os.WNOWAIT)


def test_a_frozen_writer_costs_some_audio_but_no_tick_and_no_stroke(new_box, feed, kept_takes):
    os.kill(feed.child.pid, signal.SIGSTOP)
    box, free = new_box(takes=feed), new_box()
    for each in (box, free):
        each.armed().run_until(16).press(Command.RESET).run_for(0.3)
    assert box.wire.sent == free.wire.sent
    os.kill(feed.child.pid, signal.SIGCONT)
    [take] = written(box, feed, kept_takes, 1)
    assert (take.holes_s, take.ending) == ([], "reset")
    assert take.strokes[-1].seconds > 15
    assert 5 < soundfile.info(take.audio).duration < 15
    assert take.gaps_s[-1][1] == pytest.approx(take.duration_s, abs=0.01)


def test_a_song_that_begins_before_the_writer_is_kept_whole(new_box, kept_takes):
    with closing(WriterFeed(kept_takes, with_audio=True)) as feed:
        box = new_box(takes=feed).armed().run_until(4).press(Command.RESET).run_for(0.3)
        [take] = written(box, feed, kept_takes, 1)
    assert take.gaps_s == []
    assert soundfile.info(take.audio).frames == take.frames


def test_the_backlog_is_bounded(feed):
    os.kill(feed.child.pid, signal.SIGSTOP)
    taken = sum(feed.send(bytes(100_000)) for _ in range(200))
    os.kill(feed.child.pid, signal.SIGKILL)
    assert take_feed.BACKLOG_BYTES < taken * 100_000 < 2 * take_feed.BACKLOG_BYTES


def test_a_killed_writer_is_replaced_and_keeps_the_rest(new_box, feed, kept_takes):
    box = new_box(takes=feed).armed().run_until(5)
    wait_until(lambda: feed.tend(5) or [each for each in list_takes(kept_takes) if each.bpm])
    kill_the_writer(feed)
    assert box.run_until(8).status.core.playing
    box.press(Command.RESET).run_for(0.3)
    before, after = written(box, feed, kept_takes, 2)
    assert (before.ending, bool(after.holes_s)) == (None, True)
    assert after.beats
    wait_until(lambda: feed.tend(9) or feed.fault is None)


def test_a_writer_that_died_between_songs_costs_the_next_nothing(new_box, feed, kept_takes):
    kill_the_writer(feed)
    box = new_box(takes=feed).run_until(0.6).armed().run_until(5).press(Command.RESET).run_for(0.3)
    [take] = written(box, feed, kept_takes, 1)
    assert (take.holes_s, take.presses[0].command) == ([], Command.ARM)


def test_the_song_goes_on_with_no_socket_for_a_new_writer(new_box, feed, monkeypatch):
    def exhausted():
        raise OSError(errno.ENFILE, "Too many open files in system")

    box = new_box(takes=feed).armed().run_until(4)
    monkeypatch.setattr(socket, "socketpair", exhausted)
    kill_the_writer(feed)
    assert box.run_until(5).status.core.playing
