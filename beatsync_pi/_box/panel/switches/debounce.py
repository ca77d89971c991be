"""Clean steps from a bouncing contact.

A press counts at the first touch, so debouncing costs no time. Only the release waits, until the
contact has stayed open: neither a bounce nor a worn contact under a resting foot is a new press.
"""

from collections import deque

from .switch import Step, Switch

OPEN_FOR_S = 0.04
STUCK_AFTER_S = 12.0
CHATTER_PRESSES, CHATTER_WITHIN_S = 8, 0.8  # faster than any foot
CHATTER_OVER_AFTER_S = 2.0


class Debouncer:
    def __init__(self, switch: Switch, closed: bool, now_s: float) -> None:
        """A contact that is closed from the start was not pressed."""
        self._switch = switch
        self._closed = closed
        self._changed_s = now_s
        self._down_since_s = now_s if closed else None
        self._press_was_given = False
        self._presses_s: deque[float] = deque(maxlen=CHATTER_PRESSES)
        self._chatters_until_s = now_s

    def feed(self, closed: bool, now_s: float) -> list[Step]:
        """Takes the contact's level: at each change, and now and then in between."""
        steps = []
        stayed_open = not self._closed and now_s - self._changed_s >= OPEN_FOR_S
        if stayed_open and self._down_since_s is not None:
            if self._press_was_given:
                steps.append(Step(self._switch, False, self._changed_s))
            self._down_since_s = None
        if closed != self._closed:
            self._closed, self._changed_s = closed, now_s
        if closed and self._down_since_s is None:
            self._down_since_s = now_s
            self._press_was_given = not self._chatters(now_s)
            if self._press_was_given:
                steps.append(Step(self._switch, True, now_s))
        return steps

    def fault(self, now_s: float) -> str | None:
        if self._down_since_s is not None and now_s - self._down_since_s > STUCK_AFTER_S:
            return f"{self._switch.label} switch stuck"
        if now_s < self._chatters_until_s:
            return f"{self._switch.label} switch loose"
        return None

    def _chatters(self, now_s: float) -> bool:
        self._presses_s.append(now_s)
        if (
            len(self._presses_s) == CHATTER_PRESSES
            and now_s - self._presses_s[0] < CHATTER_WITHIN_S
        ):
            self._chatters_until_s = now_s + CHATTER_OVER_AFTER_S
        return now_s < self._chatters_until_s
