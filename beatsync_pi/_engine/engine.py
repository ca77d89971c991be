"""The core with its DAW profiles: the part that live playing and replay share."""

from collections.abc import Iterator, Sequence

from .core import Core, Cue, Event, Move, Pause, Resume, Song, Stop, Tick
from .core.binding import Samples
from .profiles import Profile
from .section_cues import SectionCues


class Engine:
    """Feed it periods and songs; give strokes and commands to its `core`."""

    def __init__(self, core: Core, profiles: Sequence[Profile]) -> None:
        self.core = core
        self._profiles = profiles
        self._section_cues: list[tuple[Profile, SectionCues]] = []
        for profile in profiles:
            profile.choose(core.song)

    def set_song(self, song: Song) -> bool:
        """False, and no change, while a song is cued or playing."""
        if not self.core.set_song(song):
            return False
        for profile in self._profiles:
            profile.choose(song)
        return True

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
            if isinstance(event, Tick):
                self._tick(event)
                continue
            song = self.core.song
            if isinstance(event, Cue):
                self._section_cues = [
                    (each, SectionCues(song, each.cue_channel))
                    for each in self._profiles
                    if song.section_cues
                ]
            for profile in self._profiles:
                match event:
                    case Cue():
                        profile.cue(event, song)
                    case Pause():
                        profile.pause(event)
                    case Resume():
                        profile.resume(event)
                    case Move():
                        profile.move(event)
                    case Stop():
                        profile.stop(event)

    def _tick(self, tick: Tick) -> None:
        for profile in self._profiles:
            profile.tick(tick)
        for profile, cues in self._section_cues:
            profile.send_cues(tick.seconds, cues.due_at(tick))
