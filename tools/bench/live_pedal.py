"""`beatsync run` with its OLED drawing, its switches wired and a phone on its page."""

import json
import os
import re
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, contextmanager, suppress
from http.client import HTTPException
from pathlib import Path

from support.page import Visitor
from support.system import child_named, wait_until

from beatsync_pi._box.panel.control import Action, Order, connect_to_panel
from beatsync_pi._box.protocol import RUNTIME_VARIABLE, EngineStatus, Subscribe, connect_to_engine
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.takes import TAKES_VARIABLE

STAND_INS = Path(__file__).with_name("live_stand_ins")
BEATSYNC = (sys.executable, "-m", "beatsync_pi")


@contextmanager
def running(*command, **options):
    with subprocess.Popen(list(map(str, command)), **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def every_core_loaded():
    with ExitStack() as stack:
        for _ in os.sched_getaffinity(0):
            stack.enter_context(running(sys.executable, "-c", "while True: pass"))
        yield


def processor_s(name, pid):
    tasks = list(Path(f"/proc/{pid}/task").iterdir())
    if name == "capture":  # its other threads are JACK's, and play the sound card's part
        tasks = [Path(f"/proc/{pid}/task/{pid}")]
    return sum(int((task / "schedstat").read_text().split()[0]) for task in tasks) / 1e9


def resident_mb(pid):
    """Without shared memory, which only JACK has."""
    status = Path(f"/proc/{pid}/status").read_text()
    return sum(map(int, re.findall(r"^Rss(?:Anon|File):\s+(\d+)", status, re.MULTILINE))) * 1024e-6


def _connected(connect):
    def attempt():
        with suppress(UserError):
            return connect()

    return wait_until(attempt)


class Phone(ExitStack):
    """`beatsync page`, and a client that loads it and reads every frame, as its script does."""

    def __init__(self, folder):
        super().__init__()
        command = (*BEATSYNC, "page", "--config", folder, "--port", 0)
        self.page = self.enter_context(running(*command, stdout=subprocess.PIPE, text=True))
        visitor = Visitor(int(re.search(r":(\d+)/", self.page.stdout.readline())[1]))
        for path in ("/", "/api/set-list", "/api/setup", "/api/takes"):
            assert visitor.ask(path).status == 200
        self.frames = 0
        stream = visitor.open("/api/live", {})
        threading.Thread(target=self._watch, args=[stream], daemon=True).start()

    def _watch(self, stream):
        with suppress(OSError, HTTPException), stream:
            for line in stream:
                self.frames += json.loads(line)["status"] is not None


class Pedal(ExitStack):
    def __init__(self, folder, *arguments, namespace=None):
        """It leads a Link session too, but only in a network namespace."""
        super().__init__()
        os.environ[RUNTIME_VARIABLE] = str(folder / "run")
        os.environ[TAKES_VARIABLE] = str(folder / "takes")
        self.phone = self.enter_context(Phone(folder))
        foot = folder / "foot"
        foot.unlink(missing_ok=True)
        os.mkfifo(foot)
        self._foot = self.enter_context(foot.open("r+b", buffering=0))
        environment = os.environ | {"PYTHONPATH": str(STAND_INS), "BENCH_FOOT": str(foot)}
        command = (*BEATSYNC, "run", "--config", folder, "--midi-out", "none", *arguments)
        if namespace:
            self.process = namespace.start(*map(str, command), "--daw", "link", env=environment)
            self.enter_context(self.process)
            self.callback(self.process.terminate)
        else:
            self.process = self.enter_context(running(*command, env=environment))

    def processes(self):
        """Their numbers, once the panel is up with nothing to complain of."""
        with _connected(connect_to_panel) as panel:

            def is_well():
                panel.send(Order(Action.STATUS))
                return any(not status.faults for status in panel.receive(1))

            wait_until(is_well)
        pid = self.process.pid
        children = {name: child_named(pid, name) for name in ("capture", "panel", "writer")}
        children["Link"] = child_named(pid, "link.helper")
        children["page"] = self.phone.page.pid
        return {"engine": pid} | {name: child for name, child in children.items() if child}

    def delay_of_press_s(self, pin, has_acted):
        """From the switch closing until the engine says that it has acted."""
        with _connected(connect_to_engine) as engine:
            engine.send(Subscribe())
            wait_until(lambda: engine.receive(1))
            pressed_s = time.monotonic()
            self._foot.write(b"%d 0\n" % pin)

            def acted():
                statuses = [each for each in engine.receive(1) if isinstance(each, EngineStatus)]
                return next((each for each in statuses if has_acted(each.core)), None)

            acted_s = wait_until(acted).monotonic_s
        time.sleep(0.1)
        self._foot.write(b"%d 1\n" % pin)
        time.sleep(0.2)
        return acted_s - pressed_s
