import tempfile
from contextlib import closing

import pytest
from support.page import ServedPedalboard, Visitor
from support.pedalboard import Pedalboard

from beatsync_pi._page.server import PageServer

SET_LIST = '[[song]]\nname = "One"\n\n# capo 2\n[[song]]\nname = "Two"\nbpm = 90\n'


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "setlist.toml").write_text(SET_LIST)
    monkeypatch.setenv("BEATSYNC_TAKES", str(tmp_path / "takes"))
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
