from contextlib import ExitStack

import pytest
from support.box import Box
from support.stage import Stage, write_set_list
from support.system import Jack, alsa_environment, library


@pytest.fixture
def new_box():
    with ExitStack() as stack:
        yield lambda *outputs, **options: stack.enter_context(Box(*outputs, **options))


@pytest.fixture
def new_stage(tmp_path):
    """Takes the set list's songs, each as the inside of a TOML inline table."""
    with ExitStack() as stack:

        def make(*songs, outputs=(), **options):
            write_set_list(tmp_path / "setlist.toml", *songs)
            return stack.enter_context(Stage(tmp_path, *outputs, **options))

        yield make


@pytest.fixture(scope="session")
def jack_server():
    """One for all tests, since libjack serves one server in a process."""
    with Jack() as server:
        yield server


@pytest.fixture
def jack(jack_server, monkeypatch):
    for name, value in jack_server.environment.items():
        monkeypatch.setenv(name, value)


@pytest.fixture
def alsa(tmp_path, monkeypatch):
    """Returns the file that its devices read."""
    library("alsaaudio")
    for name, value in alsa_environment(tmp_path).items():
        monkeypatch.setenv(name, value)
    return tmp_path / "input.raw"


@pytest.fixture
def virtual_port(jack):
    """Makes the ports of a DAW or a kit."""
    rtmidi, clients = library("rtmidi"), []

    def make(kind, name):
        options = {"queue_size_limit": 100_000} if kind == "MidiIn" else {}
        clients.append(client := getattr(rtmidi, kind)(rtmidi.API_UNIX_JACK, name, **options))
        client.open_virtual_port("port")
        if kind == "MidiIn":
            client.ignore_types(timing=False)
        return client

    yield make
    for client in clients:
        client.delete()
