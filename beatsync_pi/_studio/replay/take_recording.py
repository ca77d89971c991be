"""A kept take, played to the engine step for step as it came live."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import mido

from beatsync_pi._engine.core import Stroke
from beatsync_pi._engine.engine import Engine
from beatsync_pi._engine.errors import UserError
from beatsync_pi._engine.profiles import Profile
from beatsync_pi._formats.takes import Take
from beatsync_pi._formats.takes.rerun import Rerun
from beatsync_pi._formats.takes.take import Rejoined, Replied

from .recording import Period, Recording, clock_time

if TYPE_CHECKING:
    from beatsync_pi._formats.audio.audio_file import Block


class TakeRecording(Recording):
    frames: int
    take: Take

    def __init__(self, path: Path) -> None:
        self.path = path
        self.take = take = Take(path)
        self.layout = f"a take of {take.name}" if take.name else "a take"
        self.rate_hz = take.rate_hz
        self.channels = take.header.channels or 2
        self.frames = take.frames
        self.profiles: list[Profile] = []  # they rejoin when the first output did
        self.replied_to: Profile | None = None  # it hears what that output's DAW sent back

    @property
    def files(self) -> list[Path]:
        return [self.path, self.take.audio] if self.take.audio else [self.path]

    def play(self, engine: Engine) -> Iterator[Period]:
        now = 0
        for frames, told in Rerun(self.take, engine.core).until(self.frames):
            for entry in told:
                if entry.output == 0:
                    self._tell(entry)
            now += frames
            yield now, engine.advance(frames)

    def sound(self) -> Iterator["Block"]:
        from beatsync_pi._studio.simulation.sounds import kit_sound  # loads numpy

        from .audio_recording import AudioRecording

        with suppress(UserError):
            if self.take.audio:
                audio = AudioRecording([self.take.audio], ())
                if sum(map(len, audio.blocks())) > self.frames - self.rate_hz:  # it is all there
                    return audio.sound()
        return kit_sound(self.strokes(), self.rate_hz, self.frames)

    def damage(self) -> str | None:
        if self.take.holes_s:
            from_s, _ = self.take.holes_s[0]
            return f"{self.path} has a hole at {clock_time(from_s)}; what is left was replayed"
        if self.take.ending is None:
            return f"{self.path} is cut short at {clock_time(self.duration_s)}; that was replayed"
        return None

    def silence(self) -> str | None:
        return None if self.take.strokes else f"{self.path} has no strokes"

    def strokes(self) -> Iterator[Stroke]:
        return iter(self.take.strokes)

    def _tell(self, entry: Rejoined | Replied) -> None:
        if isinstance(entry, Rejoined):
            for profile in self.profiles:
                profile.rejoin()
        elif self.replied_to:
            for message in mido.parse_all(entry.message):
                self.replied_to.receive(entry.seconds - self.take.zero_s, message)
