"""What the engine asks of a DAW profile."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import ClassVar

import mido

from beatsync_pi._engine.core import Cue, Move, Pause, Resume, Song, Stop, Tick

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
        self._latest_s = 0.0  # of the latest tick or message
        self._take_song(Song())
        self._note_ends: list[tuple[float, mido.Message]] = []
        self.cue_channel = 0  # for cues that name none
        self.in_song = False  # from the cue to the stop
        self.daw_running: bool | None = None  # None until the DAW has said
        self.needs_rejoin = False  # the song goes on without the DAW
        self._is_out_of_reach = self._rejoin_wanted = False

    @property
    def is_waiting(self) -> bool:
        """The song started late or has moved, to a bar to which this DAW cannot be sent."""
        return self.needs_rejoin and self._is_out_of_reach

    def choose(self, song: Song) -> None:
        """Between songs: this one will be the next."""
        self._take_song(song)

    def cue(self, cue: Cue, song: Song) -> None:
        self._take_song(song)
        self.in_song, self._rejoin_wanted = True, False
        self.needs_rejoin = self._is_out_of_reach = cue.tick > 0 and not self.can_locate

    @abstractmethod
    def tick(self, tick: Tick) -> None: ...

    @abstractmethod
    def pause(self, pause: Pause) -> None: ...

    @abstractmethod
    def resume(self, resume: Resume) -> None: ...

    @abstractmethod
    def move(self, move: Move) -> None: ...

    def stop(self, stop: Stop) -> None:
        self._end_notes(stop.seconds)
        self.in_song = self.needs_rejoin = self._rejoin_wanted = False
        self._daw_stopped()

    @abstractmethod
    def receive(self, seconds: float, message: mido.Message) -> None:
        """Takes what the DAW sent back."""

    def send_cues(self, seconds: float, messages: Sequence[mido.Message]) -> None:
        """Takes those of `messages_of`. Call it after every tick, so that notes can end."""
        if self._note_ends and (messages or self._note_ends[0][0] <= seconds):
            self._end_notes(seconds)
        for message in messages:
            if message.time:
                self._note_ends.append((seconds + message.time, message))
            else:
                self._send_in_order(seconds, [message])

    def cut_off(self) -> None:
        """What is being sent does not reach the DAW. Call it once more when it does again."""
        self.needs_rejoin = self.in_song

    def rejoin(self) -> None:
        """Stops the DAW and brings it back in on a downbeat, the next one if there is time."""
        self._rejoin_wanted = self.in_song

    @property
    def _is_left_out(self) -> bool:
        """It was stopped by hand or cut off, so only the drummer may bring it back."""
        return self.needs_rejoin and not self._is_out_of_reach

    def _take_song(self, song: Song) -> None:
        self._song, self._meter, self._ruler = song, song.meter, song.ruler
        self._notice_ticks = song.meter.ticks_per_beat * (2 if song.meter.in_eighths else 1)

    def _send_in_order(self, seconds: float, messages: Sequence[mido.Message]) -> None:
        self._latest_s = max(self._latest_s, seconds)
        for message in messages:
            self._send(self._latest_s, message)

    def _end_notes(self, seconds: float) -> None:
        ends, self._note_ends = self._note_ends, []
        self._send_in_order(seconds, [message for _, message in ends])

    def _brought_in(self) -> None:
        self.needs_rejoin = self._is_out_of_reach = False

    def _leave_waiting(self) -> None:
        """A DAW is better silent than in the wrong part of the song."""
        self.needs_rejoin = self._is_out_of_reach = True

    def _daw_stopped(self) -> None:
        self.needs_rejoin = self.in_song
        if self.daw_running:
            self.daw_running = False

    def _begins_rejoin(self, tick: Tick) -> bool:
        """True once, a beat before the bar line, or two if they are eighths: a DAW needs that long.

        While the clock is still on its way to a bar line that was moved by foot, it waits. It
        also passes over a bar line that follows a hold, because nobody knows when that will be.
        """
        if not self._rejoin_wanted or tick.number < 0:
            return False
        entry_tick, hold = tick.number + self._notice_ticks, self._ruler.coming_hold(tick.number)
        if not self._ruler.is_bar_line(entry_tick) or (hold and hold <= entry_tick):
            return False
        if abs(tick.aim_beat - tick.number / self._meter.ticks_per_beat) > _SETTLED_BEATS:
            return False
        self._brought_in()
        self._rejoin_wanted = False
        return True
