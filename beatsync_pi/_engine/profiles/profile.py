"""What the engine asks of a DAW profile."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar

import mido

from beatsync_pi._engine.core import Cue, Meter, Stop, Tick

Send = Callable[[float, mido.Message], None]
"""Takes a message and the time at which it is due. A profile never goes back in time."""

_SETTLED_BEATS = 0.2


class Profile(ABC):
    """Turns the core's clock into the MIDI that one kind of DAW follows.

    A profile acts only on events and never reads a clock, so it sends the same live and in replay.
    """

    can_locate: ClassVar[bool] = False  # whether the DAW can be told the bar to start from

    def __init__(self, send: Send) -> None:
        self._send = send
        self._meter = Meter()
        self.in_song = False  # from the cue to the stop
        self.daw_running: bool | None = None  # None until the DAW has said
        self.needs_rejoin = False  # the song goes on without the DAW
        self._missed_start = self._rejoin_wanted = False

    @property
    def is_waiting(self) -> bool:
        """The song started late, at a bar to which this DAW cannot be sent."""
        return self.needs_rejoin and self._missed_start

    def cue(self, cue: Cue, meter: Meter) -> None:
        self._meter = meter
        self.in_song, self._rejoin_wanted = True, False
        self.needs_rejoin = self._missed_start = cue.tick > 0 and not self.can_locate

    @abstractmethod
    def tick(self, tick: Tick) -> None: ...

    def stop(self, stop: Stop) -> None:
        self.in_song = self.needs_rejoin = self._rejoin_wanted = False
        self._daw_stopped()

    @abstractmethod
    def receive(self, seconds: float, message: mido.Message) -> None:
        """Takes what the DAW sent back."""

    def cut_off(self) -> None:
        """What is being sent does not reach the DAW."""
        self.needs_rejoin = self.in_song

    def rejoin(self) -> None:
        """Stops the DAW and brings it back in on a downbeat, the next one if there is time."""
        self._rejoin_wanted = self.in_song

    @property
    def _notice_beats(self) -> int:
        return 2 if self._meter.in_eighths else 1

    def _daw_stopped(self) -> None:
        self.needs_rejoin = self.in_song
        if self.daw_running:
            self.daw_running = False

    def _begins_rejoin(self, tick: Tick) -> bool:
        """True once, a beat before the bar line, or two if they are eighths: a DAW needs that long.

        While the clock is still on its way to a bar line that was moved by foot, it waits.
        """
        if not self._rejoin_wanted or tick.number < 0:
            return False
        beat_ticks = self._meter.ticks_per_beat
        if (tick.number + self._notice_beats * beat_ticks) % self._meter.ticks_per_bar:
            return False
        if abs(tick.aim_beat - tick.number / beat_ticks) > _SETTLED_BEATS:
            return False
        self.needs_rejoin = self._missed_start = self._rejoin_wanted = False
        return True
