"""Pins for the panel under `make bench-live`. Each line of a named pipe is a pin and its level."""

import os
import sys
import threading
from pathlib import Path

from beatsync_pi._box.panel.switches.fake_gpio import FakeGpio

sys.modules[__name__] = _gpio = FakeGpio()


def _follow_the_foot():
    with Path(os.environ["BENCH_FOOT"]).open() as lines:
        for line in lines:
            _gpio.drive(*map(int, line.split()))


threading.Thread(target=_follow_the_foot, daemon=True).start()
