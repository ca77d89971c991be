import json
import os
import queue
import subprocess
import sys
import time
from importlib.util import find_spec

import pytest
from support.system import PATIENCE_S

from beatsync_pi._box.panel.switches.fake_gpio import FakeGpio
from beatsync_pi._box.panel.switches.gpio import POLL_INTERVAL_S, Footswitches
from beatsync_pi._box.panel.switches.switch import Step, Switch
from beatsync_pi._formats.settings import SwitchSettings

COUNT_PIN = SwitchSettings().count


class Bench:
    def __init__(self, gpio=None, **wiring):
        self.gpio, self.steps, self.now_s = gpio or FakeGpio(), [], 0.0
        self.switches = Footswitches(
            self.gpio, SwitchSettings(**wiring), self.steps.append, lambda: self.now_s
        )

    def contact(self, *times_ms):
        """Closes at the first time, opens at the second, and so on."""
        for index, time_ms in enumerate(times_ms):
            self.until(time_ms)
            self.gpio.drive(COUNT_PIN, None if index % 2 else FakeGpio.LOW)

    def until(self, time_ms):
        self.now_s = time_ms / 1000
        self.switches.poll()


def test_bounces_and_a_worn_contact_make_one_press_at_the_first_touch():
    bench = Bench()
    bench.contact(100, 101, 103, 104, 110, 500, 530, 900, 902, 905)
    bench.until(1000)
    assert bench.steps == [Step(Switch.COUNT, True, 0.1), Step(Switch.COUNT, False, 0.905)]


def test_the_fastest_count_gets_through():
    bench = Bench()
    bench.contact(*range(0, 2400, 100))
    assert sum(step.down for step in bench.steps) == 12


def test_a_loose_wire_is_ignored_and_reported_until_it_settles():
    bench = Bench()
    bench.contact(*(start + lag for start in range(0, 5000, 70) for lag in (0, 10)))
    assert max(step.monotonic_s for step in bench.steps) < 0.5
    assert bench.switches.faults() == ["COUNT switch loose"]
    bench.contact(8000)
    assert (bench.steps[-1], bench.switches.faults()) == ((Switch.COUNT, True, 8), [])


def test_a_switch_closed_from_the_start_was_not_pressed():
    gpio = FakeGpio()
    gpio.drive(COUNT_PIN, gpio.LOW)
    bench = Bench(gpio)
    bench.until(13_000)
    assert (bench.steps, bench.switches.faults()) == ([], ["COUNT switch stuck"])


@pytest.mark.parametrize(("pull", "resting", "pressed"), [("down", None, 1), ("up", 0, None)])
def test_other_pins_and_polarity(pull, resting, pressed):
    gpio = FakeGpio()
    for pin in (4, 5, 6, 17):
        gpio.drive(pin, resting)
    bench = Bench(gpio, nudge_forward=17, pressed="high", pull=pull)
    gpio.drive(17, pressed)
    assert bench.steps == [Step(Switch.NUDGE_FORWARD, True, 0)]


def test_pins_are_polled_where_edges_cannot_be_detected():
    gpio, steps = FakeGpio(detects_edges=False), queue.SimpleQueue()
    switches = Footswitches(gpio, SwitchSettings(), steps.put, time.monotonic)
    switches.start()
    gpio.drive(COUNT_PIN, gpio.LOW)
    assert steps.get(timeout=PATIENCE_S)[:2] == (Switch.COUNT, True)
    assert switches.poll_interval_s == POLL_INTERVAL_S
    switches.close()
    with pytest.raises(RuntimeError):
        gpio.input(COUNT_PIN)


# The real rpi-lgpio, with only the kernel's part of lgpio stood in for.
ON_RPI_LGPIO = """
import json, sys, lgpio
from beatsync_pi._box.panel.switches.fake_gpio import FakeGpio
from beatsync_pi._box.panel.switches.gpio import Footswitches, import_gpio
from beatsync_pi._formats.settings import SwitchSettings

INPUT, ALERT = 0x100, 0x400
modes, levels, steps = {}, dict.fromkeys(range(28), 1), []
lgpio.gpiochip_open = lambda chip: 0
lgpio.gpio_free = lambda chip, pin: modes.pop(pin, 0)
lgpio.gpio_get_mode = lambda chip, pin: modes.get(pin, 0)
lgpio.gpio_claim_input = lambda chip, pin, pull: modes.update({pin: INPUT | pull}) or 0
lgpio.gpio_claim_alert = lambda chip, pin, edge, pull: modes.update({pin: ALERT | pull}) or 0
lgpio.gpio_read = lambda chip, pin: levels[pin]

gpio = import_gpio()
switches = Footswitches(gpio, SwitchSettings(), steps.append, lambda: 7.0)
claimed = sorted(pin for pin, mode in modes.items() if mode == ALERT | lgpio.SET_PULL_UP)
levels[5] = 0
for each in lgpio._notify_thread.callbacks:
    if each.gpio == 5:
        each.func(0, 5, 0, 0)
switches.close()
names = [name for name in vars(FakeGpio) if name[0] != "_" and name != "drive"]
unlike = [name for name in names if not hasattr(gpio, name)] + [
    name for name in names if name.isupper() and getattr(gpio, name) != getattr(FakeGpio, name)
]
json.dump([claimed, steps, modes, unlike], sys.stdout)
"""


@pytest.mark.skipif(not find_spec("lgpio"), reason="needs rpi-lgpio")
def test_the_same_calls_work_on_rpi_lgpio_and_the_fake_is_like_it(tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", ON_RPI_LGPIO],
        cwd=tmp_path,
        env={**os.environ, "RPI_LGPIO_REVISION": "c03114"},
        capture_output=True,
        text=True,
    )
    assert done.stderr == ""
    assert json.loads(done.stdout) == [[4, 5, 6, 22], [["reset", True, 7.0]], {}, []]
