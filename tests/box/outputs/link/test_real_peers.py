"""`beatsync run --daw link` and real Link peers, each in a network namespace of its own.

Each beat of the box is compared with the line that a peer held at that moment, so it does not
matter when either process woke. A busy machine can still make a change of tempo late, so each step
waits for two bars in a row that are within 3 ms, and does not count a miss just after a stall. All
share one processor, so that the peers see any such stall. test_leader.py holds every single beat,
on a virtual clock.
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
from types import SimpleNamespace

import pytest
import support.networks
from support.charted_playing import charted_song, charted_take
from support.gig import plain_take
from support.networks import Computer
from support.system import PATIENCE_S, child_named, library, wait_until
from support.takes import write_midi

from beatsync_pi._box.protocol import (
    RUNTIME_VARIABLE,
    EngineStatus,
    Press,
    SentBeat,
    Subscribe,
    connect_to_engine,
)
from beatsync_pi._engine.core import Command, Meter
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.charts.chart_file import chart_bytes

PEER = Path(support.networks.__file__).with_name("link_peer.py")
METER = Meter(3)
WITHIN_S = 0.003
RECOVERY_S = 1.0  # a stall makes a change of tempo late, and the distance has to be made up


def swaying_bpm(beat):
    return 180 + 8 * math.sin(beat / 12)


class Laptop:
    def __init__(self, computer, log, bpm, quantum):
        self._log, self._quantum = log, quantum
        with log.open("w") as out:
            command = (sys.executable, PEER, str(bpm), str(quantum))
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
        """Less the misses that a stall explains. A wrong bar line shows as a whole beat."""
        views = self.views()
        stalls_s = [
            (each.monotonic_s - each.stalled_s, each.monotonic_s + RECOVERY_S)
            for each in views
            if each.stalled_s
        ]
        errors_s = []
        for at_s, number in ((beat.monotonic_s, beat.number) for beat in beats):
            view = next(each for each in views[::-1] if each.monotonic_s <= at_s)
            error_s = abs(self._ahead_beats(view, at_s, number)) * 60 / view.bpm
            if error_s < WITHIN_S or not any(since <= at_s <= until for since, until in stalls_s):
                errors_s.append(error_s)
        return errors_s

    def launches_on_the_first_downbeat(self):
        view = self.now
        return view.playing and -0.01 < self._ahead_beats(view, view.since_s, 0) < 0

    def _ahead_beats(self, view, at_s, beat):
        phase = view.phase + (at_s - view.monotonic_s) * view.bpm / 60
        return math.remainder(phase - beat, self._quantum)


class RunningBox:
    def __init__(self, computer, take, *flags):
        arguments = ("run", "--daw", "link", "--panel", "none", "--meter", str(METER))
        self.process = computer.start(
            sys.executable, "-m", "beatsync_pi", *arguments, *flags, "--input", take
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

    @staticmethod
    def _connect():
        with suppress(UserError):
            return connect_to_engine()


@pytest.fixture
def stage(tmp_path, monkeypatch):
    library("link")
    with tempfile.TemporaryDirectory() as runtime, ExitStack() as stack:
        monkeypatch.setenv(RUNTIME_VARIABLE, runtime)
        monkeypatch.setenv("BEATSYNC_CONFIG", str(tmp_path))
        pi, *computers = (stack.enter_context(Computer()) for _ in range(3))
        processors = os.sched_getaffinity(0)
        stack.callback(os.sched_setaffinity, 0, processors)
        os.sched_setaffinity(0, {min(processors)})
        write_midi(take := tmp_path / "take.mid", plain_take(900, swaying_bpm, METER).strokes)

        def new_laptop(computer, bpm, quantum=METER.beats_per_bar):
            return Laptop(computer, tmp_path / f"{bpm}.log", bpm, quantum)

        yield SimpleNamespace(
            pi=pi, computers=computers, new_laptop=new_laptop, new_box=lambda: RunningBox(pi, take)
        )


def assert_together(box, *laptops, beats=6):
    box.until(lambda: all(each.now.playing for each in laptops))
    first = len(box.beats)

    def has_kept_up(laptop):  # the latest beat is told before it falls
        errors_s = laptop.errors_s(box.beats[first:-1])[-beats:]
        return len(errors_s) == beats and max(errors_s) < WITHIN_S

    box.until(lambda: all(map(has_kept_up, laptops)))
    box.until(lambda: all(each.launches_on_the_first_downbeat() for each in laptops))


def test_peers_follow_the_box_whatever_they_do(stage):
    near, far = stage.computers
    elder = stage.new_laptop(far, 77, quantum=12)  # the oldest session, which Link prefers
    stage.pi.plug_into(near, 1)
    in_three, in_four = stage.new_laptop(near, 99), stage.new_laptop(near, 111, quantum=4)
    box = stage.new_box()
    assert_together(box, in_three, in_four)
    box.until(lambda: box.faults == [])

    stage.pi.plug_into(far, 2)
    laptops = (in_three, in_four, elder)
    assert_together(box, *laptops)

    in_three.order(60)
    elder.order("stop")
    box.until(lambda: any(view.bpm == pytest.approx(60) for view in in_three.views()))
    assert_together(box, *laptops)

    for before, beat in pairwise(box.beats[8:]):  # and it never moved
        beat_s = beat.monotonic_s - before.monotonic_s
        assert beat_s == pytest.approx(60 / swaying_bpm(before.number), rel=0.03)

    box.engine.send(Press(Command.RESET, time.monotonic()))
    box.until(lambda: not any(each.now.playing for each in laptops))


def test_it_outlasts_a_crash_and_a_pulled_cable_and_stops_the_peer_when_it_ends(stage):
    computer = stage.computers[0]
    stage.pi.plug_into(computer, 1)
    box = stage.new_box()
    box.until(lambda: box.faults == ["No Link peer"])
    laptop = stage.new_laptop(computer, 99)  # the younger session, this time
    assert_together(box, laptop)

    helper = child_named(box.process.pid, "link.helper")
    threads = [int(each.name) for each in Path(f"/proc/{helper}/task").iterdir()]
    assert set(map(os.sched_getscheduler, threads)) == {os.SCHED_OTHER}
    stage.pi.ip("link delete cable1")
    os.kill(helper, signal.SIGKILL)
    box.until(lambda: child_named(box.process.pid, "link.helper") not in (None, helper))
    box.until(lambda: box.faults == ["No Link peer"])
    stage.pi.plug_into(computer, 2)
    box.until(lambda: box.faults == [])
    assert_together(box, laptop)
    assert [beat.number for beat in box.beats] == [
        box.beats[0].number + count for count in range(len(box.beats))
    ]

    # systemd signals every process of a service, so the engine may be the last to act.
    os.kill(child_named(box.process.pid, "link.helper"), signal.SIGTERM)
    time.sleep(0.1)
    box.process.terminate()
    assert box.process.wait(PATIENCE_S) == 0
    wait_until(lambda: not laptop.now.playing)


def test_a_peer_crawls_through_a_hold_comes_out_on_the_bar_and_stops_at_the_end(stage, tmp_path):
    song = charted_song("4 bars, hold\n8 bars", 180, str(METER))
    (chart := tmp_path / "chart.mid").write_bytes(chart_bytes(song.chart))
    strokes = charted_take(song, hold_s=4, start_s=3).strokes
    write_midi(take := tmp_path / "held.mid", [*strokes, strokes[-1]._replace(seconds=300)])
    stage.pi.plug_into(stage.computers[0], 1)
    laptop = stage.new_laptop(stage.computers[0], 99)
    box = RunningBox(stage.pi, take, "--chart", chart)
    box.until(lambda: len(box.beats) > 12)
    held_s, resumed_s = (beat.monotonic_s for beat in box.beats[11:13])
    assert_together(box, laptop, beats=3)
    crawling = [
        each for each in laptop.views() if held_s + 0.5 < each.monotonic_s < resumed_s - 0.1
    ]
    assert crawling
    assert all(each.playing and each.bpm < 22 and 2 < each.phase < 3 for each in crawling)
    box.until(lambda: not laptop.now.playing)
    assert box.beats[-1].number == 35
