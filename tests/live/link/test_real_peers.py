"""`beatsync run --daw link` and real Link peers, each in a network namespace of its own.

Each beat of the box is compared with the line that a peer held at that moment, so it does not
matter when either process woke.
"""

import json
import math
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, suppress
from itertools import pairwise
from pathlib import Path
from statistics import median, quantiles
from types import SimpleNamespace

import pytest
import support.networks
from support.gig import plain_take
from support.networks import Computer
from support.system import PATIENCE_S, child_named, library, wait_until
from support.takes import write_midi

from beatsync_pi._core import Command, Meter
from beatsync_pi._errors import UserError
from beatsync_pi._protocol import (
    RUNTIME_VARIABLE,
    EngineStatus,
    Press,
    SentBeat,
    Subscribe,
    connect_to_engine,
)

PEER = Path(support.networks.__file__).with_name("link_peer.py")
METER, QUANTUM = Meter(3), 3


def swaying_bpm(beat):
    return 150 + 8 * math.sin(beat / 12)


class Laptop:
    def __init__(self, computer, log, bpm):
        self.computer, self._log = computer, log
        with log.open("w") as out:
            command = (sys.executable, PEER, str(bpm), str(QUANTUM))
            self._process = computer.start(*command, stdin=subprocess.PIPE, stdout=out, bufsize=0)
        wait_until(self.views)

    def views(self):
        lines = self._log.read_text().split("\n")[:-1]
        return [SimpleNamespace(**json.loads(line)) for line in lines]

    @property
    def now(self):
        return self.views()[-1]

    def order(self, order):
        self._process.stdin.write(f"{order}\n".encode())

    def errors_s(self, beats):
        """Each is under half a bar, so a wrong bar line shows as a whole beat."""
        views = self.views()
        for beat in beats:
            view = next(each for each in views[::-1] if each.monotonic_s <= beat.monotonic_s)
            phase = view.phase + (beat.monotonic_s - view.monotonic_s) * view.bpm / 60
            yield abs(math.remainder(phase - beat.number, QUANTUM)) * 60 / view.bpm


class RunningBox:
    def __init__(self, computer, take):
        arguments = ("run", "--daw", "link", "--panel", "none", "--meter", str(METER))
        self.process = computer.start(
            sys.executable, "-m", "beatsync_pi", *arguments, "--input", take
        )
        self.engine = computer.enter_context(wait_until(self._connect))
        self.engine.send(Subscribe(strokes_and_beats=True))
        self.beats, self.faults = [], None

    def until(self, condition):
        def listen():
            for report in self.engine.receive(0.05):
                if isinstance(report, SentBeat):
                    self.beats.append(report)
                elif isinstance(report, EngineStatus):
                    self.faults = [fault.text for fault in report.faults]
            return condition()

        wait_until(listen)

    def play(self, count):
        first = len(self.beats)
        self.until(lambda: len(self.beats) > first + count)
        return self.beats[first : first + count]

    @staticmethod
    def _connect():
        with suppress(UserError):
            return connect_to_engine()


@pytest.fixture
def stage(tmp_path, monkeypatch):
    library("link")
    with ExitStack() as stack, tempfile.TemporaryDirectory() as runtime:
        monkeypatch.setenv(RUNTIME_VARIABLE, runtime)
        monkeypatch.setenv("BEATSYNC_CONFIG", str(tmp_path))
        pi = stack.enter_context(Computer())
        write_midi(take := tmp_path / "take.mid", plain_take(200, swaying_bpm, METER).strokes)

        def new_laptop(bpm):
            return Laptop(stack.enter_context(Computer()), tmp_path / f"{bpm}.log", bpm)

        yield SimpleNamespace(pi=pi, new_laptop=new_laptop, new_box=lambda: RunningBox(pi, take))
        stack.close()  # before the box's folder goes


def assert_together(box, *laptops, beats=12):
    box.until(lambda: all(each.now.playing for each in laptops))
    box.play(4)
    played = box.play(beats)
    for laptop in laptops:
        errors_s = list(laptop.errors_s(played))
        print(f"median {1000 * median(errors_s):.2f} ms, worst {1000 * max(errors_s):.2f} ms")
        # A machine that stalls for half a second makes a change of tempo late, for a beat or two.
        assert quantiles(errors_s, n=5)[-1] < 0.003
        assert max(errors_s) < 0.05
        view = laptop.now
        start = view.phase + (view.since_s - view.monotonic_s) * view.bpm / 60
        assert view.playing
        assert -0.01 < math.remainder(start, QUANTUM) < 0  # so it launches on a downbeat


def test_peers_follow_the_box_whatever_they_do(stage):
    elder = stage.new_laptop(77)  # the oldest session, so the one that Link prefers
    first = stage.new_laptop(99)
    stage.pi.plug_into(first.computer, 1)
    box = stage.new_box()
    assert_together(box, first, beats=30)
    assert box.faults == []

    stage.pi.plug_into(elder.computer, 2)
    assert_together(box, first, elder)

    first.order(60)
    elder.order("stop")
    box.until(lambda: any(view.bpm == pytest.approx(60) for view in first.views()))
    assert_together(box, first, elder)

    for before, beat in pairwise(box.beats[8:]):  # and it never moved
        beat_s = beat.monotonic_s - before.monotonic_s
        assert beat_s == pytest.approx(60 / swaying_bpm(before.number), rel=0.03)

    box.engine.send(Press(Command.RESET, time.monotonic()))
    box.until(lambda: not (first.now.playing or elder.now.playing))


def test_it_outlasts_no_network_a_crash_and_a_pulled_cable(stage):
    box = stage.new_box()
    box.until(lambda: box.faults == ["No Link peer"])
    laptop = stage.new_laptop(99)  # the younger session, this time
    stage.pi.plug_into(laptop.computer, 1)
    assert_together(box, laptop, beats=6)

    helper = child_named(box.process.pid, "link.helper")
    threads = [int(each.name) for each in Path(f"/proc/{helper}/task").iterdir()]
    assert set(map(os.sched_getscheduler, threads)) == {os.SCHED_OTHER}
    os.kill(helper, signal.SIGKILL)
    box.until(lambda: child_named(box.process.pid, "link.helper") not in (None, helper))
    stage.pi.ip("link delete cable1")
    box.until(lambda: box.faults == ["No Link peer"])
    stage.pi.plug_into(laptop.computer, 2)
    box.until(lambda: box.faults == [])
    assert_together(box, laptop, beats=6)
    assert [beat.number for beat in box.beats] == [
        box.beats[0].number + count for count in range(len(box.beats))
    ]

    box.process.terminate()
    assert box.process.wait(PATIENCE_S) == 0
    wait_until(lambda: not laptop.now.playing)
