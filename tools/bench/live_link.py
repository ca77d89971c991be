"""A laptop in the pedal's Link session. Link multicasts, so each has a namespace of its own."""

import json
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from support.networks import Computer
from support.system import library

PEER = Path(__file__).parents[2] / "tests" / "support" / "link_peer.py"
OWN_BPM, QUANTUM = 90, 4  # far from the drummer's tempo, so that following shows


class LinkLaptop(ExitStack):
    """`box` is the namespace for the pedal. It is None if there is none, and `absence` says why."""

    def __init__(self, folder):
        super().__init__()
        self.box = self.absence = None
        self._log = folder / "link.log"
        try:
            library("link")
            box, laptop = self.enter_context(Computer()), self.enter_context(Computer())
        except pytest.skip.Exception as skipped:
            self.absence = skipped.msg
            return
        box.plug_into(laptop, 1)
        with self._log.open("w") as log:
            command = sys.executable, PEER, str(OWN_BPM), str(QUANTUM)
            laptop.start(*command, stdin=subprocess.PIPE, stdout=log)
        self.box = box

    def views(self):
        """Of the session, as the peer printed them."""
        return [json.loads(line) for line in self._log.read_text().split("\n")[:-1]]
