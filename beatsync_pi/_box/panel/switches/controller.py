"""Switches on a MIDI foot controller, which may be plugged in or pulled out at any time."""

import threading
from collections.abc import Callable

import mido

from beatsync_pi._box.system.midi_ports import InputPort
from beatsync_pi._formats.settings import ControllerSettings, Trigger

from .switch import ExtraSwitch, Step, Switch

POLL_INTERVAL_S = 0.002
RESCAN_S = 0.5
_CC_ON = 64


def steps_from(
    message: mido.Message, controller: ControllerSettings, arrived_s: float
) -> list[Step]:
    if message.type == "control_change":
        # A latching switch sends on and off in turn, and each is a press.
        trigger = Trigger("cc", message.control)
        down = message.value >= _CC_ON or not controller.momentary
    elif message.type in ("note_on", "note_off"):
        trigger = Trigger("note", message.note)
        down = message.type == "note_on" and message.velocity > 0
    elif message.type == "program_change":
        trigger, down = Trigger("program", message.program), True
    else:
        return []
    lift_is_untold = down and (trigger.kind == "program" or not controller.momentary)
    return [
        Step(switch, is_down, arrived_s)
        for switch in (*Switch, *ExtraSwitch)
        if getattr(controller, switch) == trigger
        for is_down in ((True, False) if lift_is_untold else (down,))
    ]


class ControllerInput:
    """Calls `deliver` from a thread of its own."""

    def __init__(
        self,
        controller: ControllerSettings,
        deliver: Callable[[Step], None],
        clock: Callable[[], float],
    ) -> None:
        self._controller, self._deliver, self._clock = controller, deliver, clock
        self._port = InputPort(controller.port)
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._listen, name="controller", daemon=True)
        self._thread.start()

    def faults(self) -> list[str]:
        return [] if self._port.connected and self._thread.is_alive() else ["No foot controller"]

    def close(self) -> None:
        self._closing.set()
        self._thread.join()
        self._port.close()

    def _listen(self) -> None:
        rescan_s = self._clock()
        while not self._closing.wait(POLL_INTERVAL_S):
            now_s = self._clock()
            for message in self._port.receive():
                for step in steps_from(message, self._controller, now_s):
                    self._deliver(step)
            if now_s >= rescan_s:
                rescan_s = now_s + RESCAN_S
                self._port.tend()
