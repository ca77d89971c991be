import os
import sys
import threading
from contextlib import suppress
from pathlib import Path

import mido
import pytest
from support.system import PATIENCE_S

from beatsync_pi._errors import UserError
from beatsync_pi._files.logs import WireLog
from beatsync_pi._files.outputs import text_output
from beatsync_pi._live.logs import ForgivingWire, log_if_possible


def test_a_pipe_that_nobody_empties_holds_nothing_up(monkeypatch):
    reading, writing = os.pipe()
    with os.fdopen(writing, "w") as pipe, os.fdopen(reading) as reader:
        monkeypatch.setattr(sys, "stderr", pipe)
        log_if_possible("heard")
        os.set_blocking(writing, False)
        with suppress(BlockingIOError):
            while True:
                os.write(writing, b".")
        os.set_blocking(writing, True)
        engine = threading.Thread(target=log_if_possible, args=["dropped"], daemon=True)
        engine.start()
        engine.join(PATIENCE_S)
        assert not engine.is_alive()
        assert reader.readline() == "heard\n"


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_is_told_only_at_the_end():
    with suppress(UserError), text_output(Path("/dev/full")) as file:
        wire, sent = ForgivingWire(WireLog(file).write), 0
        while sent < 10_000:
            wire(sent, mido.Message("clock"))
            sent += 1
    assert sent == 10_000
    with pytest.raises(UserError, match="cannot write /dev/full"):
        wire.raise_failure()
