"""What the engine asks of a DAW profile."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import mido

from .._core import Cue, Meter, Stop, Tick

Send = Callable[[float, mido.Message], None]
"""Takes a message and the time at which it is due. A profile never goes back in time."""


class Profile(ABC):
    """Turns the core's clock into the MIDI that one kind of DAW follows.

    A profile acts only on events and never reads a clock, so it sends the same live and in replay.
    """

    def __init__(self, send: Send) -> None:
        self._send = send

    @abstractmethod
    def cue(self, cue: Cue, meter: Meter) -> None: ...

    @abstractmethod
    def tick(self, tick: Tick) -> None: ...

    @abstractmethod
    def stop(self, stop: Stop) -> None: ...

    @abstractmethod
    def rejoin(self) -> None:
        """Brings a DAW that lost its place back in on the next downbeat."""

    def receive(self, seconds: float, message: mido.Message) -> None:  # noqa: B027
        """Takes what the DAW sent back. Most DAWs send nothing."""
