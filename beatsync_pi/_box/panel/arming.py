"""Arming the box for the next song, after one that has ended by itself.

A song's last bar is seldom the last that is played. A flourish could pass for a count, or its kick
for a late start, so the box waits until the drums are quiet. A RESET out of habit, with nothing
left to stop, only makes it wait a little longer.
"""

QUIET_S = 2.0  # longer than any gap in a count


class Arming:
    def __init__(self) -> None:
        self._due_s: float | None = None

    def begin(self, now_s: float) -> None:
        self._due_s = now_s + QUIET_S

    def put_off(self, now_s: float) -> None:
        if self._due_s is not None:
            self.begin(now_s)

    def call_off(self) -> None:
        self._due_s = None

    def has_come(self, now_s: float) -> bool:
        """True once."""
        if self._due_s is None or now_s < self._due_s:
            return False
        self.call_off()
        return True
