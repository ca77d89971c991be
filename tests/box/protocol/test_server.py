import select
import socket
import stat
import tempfile
from pathlib import Path

import pytest

from beatsync_pi._box.protocol import REPORTS, REQUESTS, Client, Rejoin, SentBeat, Server
from beatsync_pi._box.protocol.server import MAX_PEERS
from beatsync_pi._engine.errors import UserError


@pytest.fixture
def path():
    with tempfile.TemporaryDirectory() as directory:  # tmp_path can be too long for a socket
        yield Path(directory, "run", "engine.sock")


@pytest.fixture
def server(path):
    with Server(path, REQUESTS, REPORTS) as server:
        yield server


def serve_all(server):
    requests = []
    while readable := select.select(server.sockets, [], [], 0)[0]:
        requests += [request for _, request in server.serve(readable)]
    return requests


def test_messages_go_both_ways(path, server):
    with Client(path, REQUESTS, REPORTS) as client:
        client.send(Rejoin())
        assert serve_all(server) == [Rejoin()]
        server.send(server.peers, SentBeat(1.0, 4))
        assert client.receive() == [SentBeat(1.0, 4)]
        server.close()
        with pytest.raises(ConnectionError):
            client.receive()


def test_a_client_that_sends_and_leaves_at_once_is_heard(path, server):
    with Client(path, REQUESTS, REPORTS) as client:
        client.send(Rejoin())
    assert serve_all(server) == [Rejoin()]
    assert not server.peers


def test_only_the_owner_may_connect(path, server):
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    assert stat.S_IMODE(path.parent.stat().st_mode) == 0o700


def test_a_folder_that_others_can_write_to_is_refused(path):
    path.parent.mkdir()
    path.parent.chmod(0o777)
    with pytest.raises(UserError, match="others can write"):
        Server(path, REQUESTS, REPORTS)


def test_a_second_server_is_refused_and_leaves_the_first_alone(path, server):
    with pytest.raises(UserError, match="already running"):
        Server(path, REQUESTS, REPORTS)
    with Client(path, REQUESTS, REPORTS) as client:
        client.send(Rejoin())
    assert serve_all(server) == [Rejoin()]


def test_a_stale_socket_is_replaced(path):
    path.parent.mkdir(mode=0o700)
    with socket.socket(socket.AF_UNIX) as killed:
        killed.bind(str(path))
    with pytest.raises(UserError, match="not running"):
        Client(path, REQUESTS, REPORTS)
    with Server(path, REQUESTS, REPORTS):
        Client(path, REQUESTS, REPORTS).close()
    assert not path.exists()


@pytest.mark.parametrize("garbage", [b"hello\n", b"x" * 20_000], ids=["words", "endless line"])
def test_a_client_that_sends_garbage_is_dropped(path, server, garbage):
    with socket.socket(socket.AF_UNIX) as client:
        client.connect(str(path))
        client.sendall(garbage)
        assert serve_all(server) == []
        assert not server.peers


def test_a_client_that_does_not_read_misses_whole_messages_and_then_catches_up(path, server):
    with Client(path, REQUESTS, REPORTS) as client:
        serve_all(server)
        for number in range(20_000):
            server.send(server.peers, SentBeat(0, number))
        assert 0 < sum(map(len, iter(client.receive, []))) < 20_000
        server.send(server.peers, SentBeat(0, -1))
        assert client.receive()[-1].number == -1


def test_idle_clients_cannot_lock_a_new_one_out(path, server):
    clients = [Client(path, REQUESTS, REPORTS) for _ in range(MAX_PEERS + 5)]
    serve_all(server)
    clients[-1].send(Rejoin())
    assert serve_all(server) == [Rejoin()]
    assert len(server.peers) == MAX_PEERS
    for client in clients:
        client.close()
