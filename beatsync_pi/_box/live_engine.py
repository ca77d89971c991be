"""The engine that replay also runs, kept in step with the timeline."""

from collections.abc import Callable, Sequence

from beatsync_pi._engine.core import Command, Core, Event, Song, Sounds, Stop, Stroke
from beatsync_pi._engine.engine import Engine

from .outputs.output import Output
from .recent_audio import RecentAudio
from .system.polling import card_period_frames


class LiveEngine:
    """Its frames and seconds are the timeline's. So are the times in `take_events`."""

    def __init__(
        self, song: Song, rate_hz: int, channels: int, outputs: Sequence[Output], lookahead_s: float
    ) -> None:
        self.rate_hz = rate_hz
        self.frame = 0  # all before it have been heard, or have passed unheard
        self.recent_audio = RecentAudio(rate_hz, channels)
        # A segue has one tick in which to begin, so it cannot wait until all the input is heard.
        self.expects_segue = False
        self.on_end: Callable[[float], None] = lambda end_s: None  # only if it expects one
        self._channels = channels
        self._outputs = outputs
        self._events: list[Event] = []
        self._sounds: Sounds | None = None
        self._begin(song, lookahead_s)

    @property
    def seconds(self) -> float:
        return self.frame / self.rate_hz

    @property
    def core(self) -> Core:
        return self._engine.core

    def hear(self, samples: "memoryview[float]", first_frame: int) -> None:
        """Takes one period. Any of it that the clock has already coasted past is dropped."""
        if first_frame > self.frame:
            self.pass_until(first_frame)
        elif first_frame < self.frame:
            samples = samples[(self.frame - first_frame) * self._channels :]
        if samples:
            self.recent_audio.add(self.frame, samples)
        while len(samples) >= self._channels:
            frames = self._stride(len(samples) // self._channels)
            count = frames * self._channels
            self._passed(frames, self._engine.process(samples[:count]))
            samples = samples[count:]

    def pass_until(self, frame: int) -> None:
        while frame > self.frame:
            frames = self._stride(frame - self.frame)
            self._passed(frames, self._engine.advance(frames))

    def strike(self, stroke: Stroke) -> None:
        self.core.queue_stroke(stroke._replace(seconds=self._core_s(stroke.seconds)))

    def press(self, command: Command, seconds: float) -> None:
        self.core.queue_command(command, self._core_s(seconds))

    def set_song(self, song: Song) -> None:
        """Only between songs."""
        self._engine.set_song(song)

    def set_sounds(self, sounds: Sounds | None) -> None:
        self._sounds = sounds
        self.core.set_sounds(sounds)

    def take_events(self) -> list[Event]:
        events, self._events = self._events, []
        if self.core_began_s:
            return [each._replace(seconds=each.seconds + self.core_began_s) for each in events]
        return events

    def change_lookahead(self, lookahead_s: float) -> None:
        """A core's lookahead is fixed, so this takes a new one. Only between songs."""
        was_armed = self.core.status.armed
        self._begin(self.core.song, lookahead_s)
        if was_armed:
            self.press(Command.ARM, self.seconds)

    def _begin(self, song: Song, lookahead_s: float) -> None:
        self.lookahead_s = lookahead_s
        self.core_began_frame, self.core_began_s = self.frame, self.seconds
        profiles = [output.new_profile(self.core_began_s) for output in self._outputs]
        self._engine = Engine(Core(song, self.rate_hz, self._channels, lookahead_s), profiles)
        self.core.set_sounds(self._sounds)

    def _stride(self, frames: int) -> int:
        return min(frames, card_period_frames(self.rate_hz)) if self.expects_segue else frames

    def _passed(self, frames: int, events: Sequence[Event]) -> None:
        self.frame += frames
        self._events += events
        if self.expects_segue:
            for event in events:
                if isinstance(event, Stop) and event.end_s is not None:
                    self.on_end(event.end_s + self.core_began_s)

    def _core_s(self, seconds: float) -> float:
        return max(seconds - self.core_began_s, 0.0)
