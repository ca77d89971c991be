"""The footswitches on GPIO pins, through the RPi.GPIO interface.

Edges are used where the library can detect them. The original RPi.GPIO cannot on kernel 6.6 and
later, and there the pins are polled. `bouncetime` is never used: rpi-lgpio would delay each edge.
"""

import threading
from collections.abc import Callable
from importlib import import_module
from typing import Any

from beatsync_pi._formats.settings import SwitchSettings

from .debounce import Debouncer
from .switch import Step, Switch

POLL_INTERVAL_S = 0.002
SETTLE_INTERVAL_S = 0.02  # with edges, polling only ends releases and mends a missed edge

Gpio = Any  # the RPi.GPIO module, or a FakeGpio


def import_gpio() -> Gpio:
    """rpi-lgpio makes a pipe in the working directory, which must be writable."""
    return import_module("RPi.GPIO")


class Footswitches:
    """Calls `deliver` from threads of its own. Raises whatever the library raises."""

    def __init__(
        self,
        gpio: Gpio,
        wiring: SwitchSettings,
        deliver: Callable[[Step], None],
        clock: Callable[[], float],
    ) -> None:
        self._gpio, self._deliver, self._clock = gpio, deliver, clock
        self._pressed_level = gpio.LOW if wiring.pressed == "low" else gpio.HIGH
        self._lock = threading.Lock()
        self._closing = threading.Event()
        self._poller = threading.Thread(target=self._keep_polling, name="switches", daemon=True)
        self._debouncers: dict[int, Debouncer] = {}
        pins = {getattr(wiring, switch): switch for switch in Switch}
        pull = gpio.PUD_UP if wiring.pull == "up" else gpio.PUD_DOWN
        gpio.setwarnings(False)  # a killed panel leaves its pins "in use"
        gpio.setmode(gpio.BCM)
        for pin in pins:
            gpio.setup(pin, gpio.IN, pull_up_down=pull)
        for pin, switch in pins.items():
            self._debouncers[pin] = Debouncer(switch, self._is_closed(pin), clock())
        self.poll_interval_s = SETTLE_INTERVAL_S
        try:
            for pin in pins:
                gpio.add_event_detect(pin, gpio.BOTH, callback=self._read)
        except RuntimeError:
            self.poll_interval_s = POLL_INTERVAL_S

    def start(self) -> None:
        self._poller.start()

    def poll(self) -> None:
        for pin in self._debouncers:
            self._read(pin)

    def faults(self) -> list[str]:
        if self._poller.ident is not None and not self._poller.is_alive():
            return ["Footswitches failed"]
        with self._lock:
            now_s = self._clock()
            return [fault for each in self._debouncers.values() if (fault := each.fault(now_s))]

    def close(self) -> None:
        self._closing.set()
        if self._poller.is_alive():
            self._poller.join()
        self._gpio.cleanup(list(self._debouncers))

    def _keep_polling(self) -> None:
        while not self._closing.wait(self.poll_interval_s):
            self.poll()

    def _read(self, pin: int) -> None:
        with self._lock:
            arrived_s = self._clock()
            for step in self._debouncers[pin].feed(self._is_closed(pin), arrived_s):
                self._deliver(step)

    def _is_closed(self, pin: int) -> bool:
        return bool(self._gpio.input(pin) == self._pressed_level)
