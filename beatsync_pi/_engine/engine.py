"""The core with its DAW profiles: the part that live playing and replay share."""

from collections.abc import Iterator, Sequence

from .core import Core, Cue, Event, Stop, Tick
from .core.binding import Samples
from .profiles import Profile


class Engine:
    """Feed it periods; give strokes, commands and songs to its `core`."""

    def __init__(self, core: Core, profiles: Sequence[Profile]) -> None:
        self.core = core
        self._profiles = profiles

    def process(self, samples: Samples) -> Sequence[Event]:
        """Takes one period of audio, sends the MIDI it causes and returns the core's events."""
        events = self.core.process(samples)
        if events:
            self._dispatch(events)
        return events

    def process_periods(
        self, samples: Samples, frames_each: int
    ) -> Iterator[tuple[int, Sequence[Event]]]:
        """The same for a buffer of many periods: see `Core.process_periods`."""
        for frames_done, events in self.core.process_periods(samples, frames_each):
            self._dispatch(events)
            yield frames_done, events

    def advance(self, frames: int) -> Sequence[Event]:
        """The same for time that passes with no audio."""
        events = self.core.advance(frames)
        self._dispatch(events)
        return events

    def _dispatch(self, events: Sequence[Event]) -> None:
        for event in events:
            for profile in self._profiles:
                if isinstance(event, Tick):
                    profile.tick(event)
                elif isinstance(event, Cue):
                    profile.cue(event, self.core.song.meter)
                elif isinstance(event, Stop):
                    profile.stop(event)
