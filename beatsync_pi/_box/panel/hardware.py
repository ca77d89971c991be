"""Opens the panel's devices. Any of them may be missing: that is a fault to show, not an end.

Their libraries are imported here, on opening, because a box with no panel has none of them.
"""

import logging
import subprocess
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import Settings

from .checks.gain import Gain, find_gains
from .status import BoxStatus
from .switches.gpio import Footswitches, Gpio, import_gpio
from .switches.switch import Step

POWER_OFF = ("systemctl", "--no-ask-password", "--no-block", "poweroff")
_POWER_OFF_WITHIN_S = 3


class Hardware:
    def __init__(
        self,
        settings: Settings,
        deliver: Callable[[Step], None],
        clock: Callable[[], float],
        stack: ExitStack,
    ) -> None:
        self._settings, self._deliver, self._clock, self._stack = settings, deliver, clock, stack
        self._fault_sources: list[Callable[[], list[str]]] = []
        self._gpio: Gpio | None = None
        self._show: Callable[[BoxStatus, bool], None] | None = None

    def open_switches(self, find_gpio: Callable[[], Gpio] = import_gpio) -> None:
        with self._or_fault("No footswitches"):
            gpio = find_gpio()
            switches = Footswitches(gpio, self._settings.switches, self._deliver, self._clock)
            self._stack.callback(switches.close)
            switches.start()
            self._fault_sources.append(switches.faults)
            self._gpio = gpio

    def open_display(self) -> None:
        if (display := self._settings.display).driver == "none":
            return
        with self._or_fault("No display"):
            from .display.oled import Oled, open_serial
            from .display.painter import Painter

            painter = Painter(Oled(display, partial(open_serial, display, self._gpio)), self._clock)
            self._stack.callback(painter.close)
            self._fault_sources.append(painter.faults)
            self._show = painter.show

    def open_controller(self) -> None:
        if (controller := self._settings.controller) is None:
            return
        with self._or_fault("No foot controller"):
            from .switches.controller import ControllerInput

            port = ControllerInput(controller, self._deliver, self._clock)
            self._stack.callback(port.close)
            self._fault_sources.append(port.faults)

    def show(self, status: BoxStatus, dimmed: bool) -> None:
        if self._show:
            self._show(status, dimmed)

    def faults(self) -> list[str]:
        return [fault for source in self._fault_sources for fault in source()]

    def gains(self, card: str | None) -> list[Gain]:
        return find_gains(card, self._settings.audio.inputs) if card else []

    def power_off(self, command: Sequence[str] = POWER_OFF) -> None:
        if self._gpio is None:  # somebody's laptop, most likely
            raise UserError("cannot shut down: only a box with footswitches does")
        try:
            done = subprocess.run(
                command, capture_output=True, text=True, timeout=_POWER_OFF_WITHIN_S
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            raise UserError(f"cannot shut down: {error}") from None
        if done.returncode:
            raise UserError(f"cannot shut down: {' '.join(done.stderr.split())}")

    @contextmanager
    def _or_fault(self, fault: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # each library has errors of its own, even on import
            logging.warning("%s: %s (see beatsync doctor)", fault.lower(), error)
            self._fault_sources.append(lambda: [fault])
