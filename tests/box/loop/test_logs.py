import os
import sys
import threading
from contextlib import suppress
from pathlib import Path

import mido
import pytest
from support.system import PATIENCE_S

from beatsync_pi._box.loop.logs import log_if_possible, patient_wire
from beatsync_pi._engine.errors import UserError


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
    sent = []

    def play():
        with patient_wire(Path("/dev/full")) as wire:
            sent.extend(wire.write(tick, mido.Message("clock")) for tick in range(10_000))

    with pytest.raises(UserError, match="cannot write /dev/full"):
        play()
    assert len(sent) == 10_000


def test_a_wire_file_that_takes_nothing_for_a_while_holds_nothing_up_and_loses_nothing(tmp_path):
    os.mkfifo(stalled := tmp_path / "wire.csv")
    with os.fdopen(os.open(stalled, os.O_RDONLY | os.O_NONBLOCK)) as disk:
        os.set_blocking(disk.fileno(), True)
        lines = []
        reading = threading.Thread(target=lambda: lines.extend(disk), daemon=True)
        with patient_wire(stalled) as wire:
            for tick in range(50_000):  # far more than the pipes hold
                wire.write(tick, mido.Message("clock"))
            reading.start()
        reading.join(PATIENCE_S)
    assert lines[1:] == [f"{tick}.000000,F8\n" for tick in range(50_000)]
