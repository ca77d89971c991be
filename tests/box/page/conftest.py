import os
import tempfile
from contextlib import closing

import pytest
from support.box import SONG, song_audio
from support.page import PIN, ServedPedalboard, Visitor
from support.pedalboard import Pedalboard
from support.recording import RecordingBox

from beatsync_pi._box.page import background
from beatsync_pi._box.page.http_server import HttpServer
from beatsync_pi._box.page.interfaces import bind_loopback
from beatsync_pi._box.page.pin_lock import PinLock
from beatsync_pi._box.page.server import PageServer
from beatsync_pi._box.page.site import Site
from beatsync_pi._box.protocol import SetSong
from beatsync_pi._engine.core import Command, Song
from beatsync_pi._formats.takes import list_takes

SET_LIST = '[[song]]\nname = "One"\n\n# capo 2\n[[song]]\nname = "Two"\nbpm = 90\n'


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "setlist.toml").write_text(SET_LIST)
    monkeypatch.setenv("BEATSYNC_TAKES", str(tmp_path / "takes"))
    # At its real priority, a report would hardly run on a busy machine.
    monkeypatch.setattr(background, "_LOWEST_PRIORITY", os.nice(0))
    with tempfile.TemporaryDirectory() as short:  # a socket's path is limited
        monkeypatch.setenv("BEATSYNC_RUNTIME_DIR", short)
        yield tmp_path


@pytest.fixture
def server(folder):
    with PageServer(folder, port=0, interfaces=list) as server:  # loopback only
        yield server


@pytest.fixture
def visitor(server):
    return Visitor(server.port)


@pytest.fixture
def pedal(folder):
    with closing(ServedPedalboard(Pedalboard(folder))) as pedal:
        pedal.wait(0.1)
        yield pedal


@pytest.fixture
def record(folder):
    def record(cut_s=1):
        with RecordingBox(folder / "takes", keeps_audio=True, audio=song_audio()) as box:
            box.panel.send(SetSong(Song(), '--Café "<b>"'))
            box.run_for(0.1).armed().run_until(SONG.duration_s - cut_s)
            box.press(Command.RESET)
            box.run_for(0.9)
        take = list_takes(folder / "takes")[0]
        assert take.finished
        return take

    return record


@pytest.fixture
def take(record):
    return record()


@pytest.fixture
def clock():
    return [0.0]


@pytest.fixture
def phone(folder, clock):
    """Behind a PIN, as on Wi-Fi, but on loopback."""
    listener, pin_lock = bind_loopback(0), PinLock(PIN, lambda: clock[0])
    with (
        closing(Site(folder)) as site,
        closing(HttpServer(listener, site.application(pin_lock), pin_lock)),
    ):
        yield Visitor(listener.getsockname()[1])
