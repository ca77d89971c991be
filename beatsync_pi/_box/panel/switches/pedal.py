"""What the switches mean.

Every press acts at once. A gesture of several presses is built so that the first does no harm:

- A lone COUNT only arms, so it cannot pass for the first hit of a count-in on the drums. If another
  follows within a beat, the first is sent again as a tap, with the time that it had.
- The second NUDGE of "both together" is the opposite of the first, and so takes it back.
- A long RESET acts when the foot lifts, and only if the press found the box at rest. So neither a
  foot that stays down after stopping a song nor a stuck switch can shut the box down.
"""

import math
from collections.abc import Callable
from enum import Enum, auto
from typing import Protocol

from beatsync_pi._box.protocol import Press, Rejoin, Request
from beatsync_pi._engine.core import MIN_BPM, Command, Status

from .debounce import STUCK_AFTER_S
from .switch import ExtraSwitch, Step, Switch

LONGEST_TAP_GAP_S = 1.1 * 60 / MIN_BPM
TAPS_ON_WITHIN_BEATS = 2.5  # a foot may count in half time
TOGETHER_WITHIN_S = 0.2
AT_REST_AFTER_S = 2.0  # since a song stopped: a second stamp, to make sure, is not a long press
SOUNDCHECK_AFTER_S = 2.0
SHUTDOWN_AFTER_S = 6.0


class LongPress(Enum):
    SOUNDCHECK = auto()
    SHUTDOWN = auto()


class Box(Protocol):
    """What the switches work, besides the engine."""

    def turn_song(self, by: int) -> None: ...
    def move(self, command: Command) -> None: ...
    def start_soundcheck(self) -> None: ...
    def shut_down(self) -> None: ...


def is_in_song(core: Status) -> bool:
    """Playing, or counted in and about to."""
    return core.playing or (core.armed and core.taps_counted >= core.taps_needed)


class Pedal:
    def __init__(self, send: Callable[[Request], None], box: Box) -> None:
        self._send, self._box = send, box
        self._counted_s = -math.inf
        self._count_was_sent = False
        self._nudged: Step | None = None
        self._stopped_s = -math.inf
        self._reset_down_s: float | None = None  # only while it may become a long press

    def take(self, step: Step, core: Status) -> None:
        if step.down:
            self._reset_down_s = None
            if step.switch is Switch.COUNT:
                self._count(step.monotonic_s, core)
            elif step.switch is Switch.RESET:
                self._reset(step.monotonic_s, core)
            elif isinstance(step.switch, ExtraSwitch):
                self._steer(step, core)
            else:
                self._nudge(step, core)
        elif step.switch is Switch.RESET:
            self._lift_reset(step.monotonic_s)

    def note_end(self, now_s: float) -> None:
        """The song has ended by itself, and a RESET out of habit may follow."""
        self._stopped_s = now_s

    def call_off(self, press: Step) -> None:
        """Its lift will never come, so it must not become a long press."""
        if press.switch is Switch.RESET and press.monotonic_s == self._reset_down_s:
            self._reset_down_s = None

    def long_press(self, now_s: float) -> LongPress | None:
        """What lifting the foot now would do."""
        held_s = 0 if self._reset_down_s is None else now_s - self._reset_down_s
        if not SOUNDCHECK_AFTER_S <= held_s <= STUCK_AFTER_S:
            return None
        return LongPress.SOUNDCHECK if held_s < SHUTDOWN_AFTER_S else LongPress.SHUTDOWN

    def _count(self, pressed_s: float, core: Status) -> None:
        since_s = pressed_s - self._counted_s
        if core.waiting:  # if the foot goes on tapping, that is as after a count-in
            self._send(Press(Command.DOWNBEAT, pressed_s))
            self._counted_s, self._count_was_sent = pressed_s, True
            return
        if core.playing:
            if self._count_was_sent and since_s < TAPS_ON_WITHIN_BEATS * 60 / core.bpm:
                self._counted_s = pressed_s  # the foot that counted in has not stopped yet
            else:
                self._send(Press(Command.DOWNBEAT, pressed_s))
                self._send(Rejoin())
            return
        is_tapping = since_s <= LONGEST_TAP_GAP_S
        if is_tapping and not self._count_was_sent:
            self._send(Press(Command.TAP, self._counted_s))
        self._send(Press(Command.TAP if is_tapping else Command.ARM, pressed_s))
        self._counted_s, self._count_was_sent = pressed_s, is_tapping

    def _reset(self, pressed_s: float, core: Status) -> None:
        self._send(Press(Command.RESET, pressed_s))
        self._counted_s = -math.inf
        if is_in_song(core):
            self._stopped_s = pressed_s
        elif pressed_s - self._stopped_s > AT_REST_AFTER_S:
            self._reset_down_s = pressed_s

    def _lift_reset(self, lifted_s: float) -> None:
        meant, self._reset_down_s = self.long_press(lifted_s), None
        if meant is LongPress.SOUNDCHECK:
            self._box.start_soundcheck()
        elif meant is LongPress.SHUTDOWN:
            self._box.shut_down()

    def _nudge(self, step: Step, core: Status) -> None:
        forward = step.switch is Switch.NUDGE_FORWARD
        if not is_in_song(core):
            self._box.turn_song(1 if forward else -1)
            return
        self._send(
            Press(Command.NUDGE_FORWARD if forward else Command.NUDGE_BACK, step.monotonic_s)
        )
        first, self._nudged = self._nudged, step
        if (
            first is not None
            and first.switch is not step.switch
            and step.monotonic_s - first.monotonic_s <= TOGETHER_WITHIN_S
        ):
            self._hold_or_follow(step.monotonic_s, core)
            self._nudged = None

    def _steer(self, step: Step, core: Status) -> None:
        if core.playing and step.switch is ExtraSwitch.HOLD_TEMPO:
            self._hold_or_follow(step.monotonic_s, core)
        elif core.playing:
            self._box.move(Command[step.switch.name])

    def _hold_or_follow(self, pressed_s: float, core: Status) -> None:
        self._send(Press(Command.FOLLOW if core.holding else Command.HOLD, pressed_s))
