"""A working stand-in for the part of RPi.GPIO that the panel uses, for a machine with no pins."""

from collections.abc import Callable


class FakeGpio:
    """It refuses what the real modules refuse. `drive` plays the part of the wiring."""

    BCM = 11
    OUT, IN = 0, 1
    LOW, HIGH = 0, 1
    PUD_OFF, PUD_DOWN, PUD_UP = 20, 21, 22
    BOTH = 33

    def __init__(self, *, detects_edges: bool = True) -> None:
        """Without edges it is the original RPi.GPIO on a current kernel."""
        self._detects_edges = detects_edges
        self._mode: int | None = None
        self._directions: dict[int, int] = {}
        self._resting: dict[int, int] = {}
        self._driven: dict[int, int | None] = {}
        self._callbacks: dict[int, Callable[[int], None]] = {}

    def drive(self, pin: int, level: int | None) -> None:
        """Holds a pin at a level, or with None leaves it to its pull resistor."""
        before = self._level(pin)
        self._driven[pin] = level
        if pin in self._callbacks and self._level(pin) != before:
            self._callbacks[pin](pin)

    def setwarnings(self, wanted: bool, /) -> None:
        """There are none to give."""

    def setmode(self, mode: int, /) -> None:
        if mode != self.BCM:
            raise ValueError("only BCM numbering is known here")
        self._mode = mode

    def setup(self, pin: int, direction: int, /, pull_up_down: int = PUD_OFF) -> None:
        if self._mode is None:
            raise RuntimeError("setmode must come first")
        if direction == self.OUT and pull_up_down != self.PUD_OFF:
            raise ValueError("an output has no pull resistor")
        self._directions[pin] = direction
        self._resting[pin] = self.HIGH if pull_up_down == self.PUD_UP else self.LOW

    def input(self, pin: int, /) -> int:
        self._require(pin, self.IN, self.OUT)
        return self._level(pin)

    def output(self, pin: int, level: int, /) -> None:
        self._require(pin, self.OUT)
        self._driven[pin] = level

    def add_event_detect(self, pin: int, edge: int, /, callback: Callable[[int], None]) -> None:
        self._require(pin, self.IN)
        if edge != self.BOTH:
            raise ValueError("only BOTH is known here")
        if not self._detects_edges:
            raise RuntimeError("Failed to add edge detection")
        self._callbacks[pin] = callback

    def cleanup(self, pins: list[int], /) -> None:
        for pin in pins:
            self._directions.pop(pin, None)
            self._callbacks.pop(pin, None)

    def _level(self, pin: int) -> int:
        driven = self._driven.get(pin)
        return self._resting.get(pin, self.LOW) if driven is None else driven

    def _require(self, pin: int, *directions: int) -> None:
        if self._directions.get(pin) not in directions:
            raise RuntimeError(f"pin {pin} is not set up for that")
