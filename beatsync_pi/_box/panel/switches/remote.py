"""Switches on a phone, which may go away with a finger still down.

A finger that stays down says so several times a second. When that word stops, the press is called
off and not lifted: a lift could start a soundcheck, or shut the box down.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from beatsync_pi._engine.errors import UserError

from .switch import Step, Switch

GONE_AFTER_S = 1.5
STALE_AFTER_S = 1.5  # a RESET that Wi-Fi held back must not stop the next song


class Phase(StrEnum):
    DOWN = "down"
    HELD = "held"
    UP = "up"
    CANCELLED = "cancelled"


@dataclass(frozen=True)
class Touch:
    switch: Switch
    phase: Phase
    monotonic_s: float  # when the finger moved, so that the network's delay changes no gesture


class RemoteSwitches:
    def __init__(self, deliver: Callable[[Step], None], call_off: Callable[[Step], None]) -> None:
        self._deliver, self._call_off = deliver, call_off
        self._held: dict[Switch, tuple[Step, float]] = {}  # the press, and the last word of it

    def take(self, touch: Touch, now_s: float) -> None:
        if abs(now_s - touch.monotonic_s) > STALE_AFTER_S:
            raise UserError("the press took too long to reach the box, and was ignored")
        step = Step(touch.switch, touch.phase is Phase.DOWN, min(touch.monotonic_s, now_s))
        if step.down:
            self._held[touch.switch] = step, now_s
            self._deliver(step)
        elif touch.switch in self._held:
            press, _ = self._held.pop(touch.switch)
            if touch.phase is Phase.HELD:
                self._held[touch.switch] = press, now_s
            elif touch.phase is Phase.UP:
                self._deliver(step)
            else:
                self._call_off(press)

    def advance(self, now_s: float) -> None:
        for switch, (press, heard_s) in list(self._held.items()):
            if now_s - heard_s > GONE_AFTER_S:
                del self._held[switch]
                self._call_off(press)
