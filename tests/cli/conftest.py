from typing import NamedTuple

import pytest

from beatsync_pi._cli.main import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    def failed_with(self, cause):
        return self.status != 0 and self.err.count("\n") == 1 and cause in self.err


@pytest.fixture
def beatsync(capfd, tmp_path, monkeypatch):
    """Runs the command in the test's own folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capfd.readouterr())

    return run
