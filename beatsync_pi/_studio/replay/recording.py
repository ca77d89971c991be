"""What replay asks of a recording, be it audio or MIDI."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from beatsync_pi._engine.core import Event
from beatsync_pi._engine.engine import Engine

if TYPE_CHECKING:
    from beatsync_pi._formats.audio.audio_file import Block
    from beatsync_pi._formats.takes import Take

Period = tuple[int, Sequence[Event]]
"""The frame at which a period ended, and the events that it caused."""


class Recording(ABC):
    path: Path
    layout: str  # how the file is being read, in words
    rate_hz: int
    channels: int
    frames: int | None  # None until it has been played, if the file does not say
    take: "Take | None" = None  # if it is a kept take

    @abstractmethod
    def play(self, engine: Engine) -> Iterator[Period]:
        """Feeds all of it to the engine. Periods with no events may be left out."""

    @abstractmethod
    def sound(self) -> Iterator["Block"]:
        """After `play`: the drums as one channel to listen to, peaking near full scale."""

    @abstractmethod
    def damage(self) -> str | None:
        """After `play`: what was wrong with the file, as a line for the user."""

    @abstractmethod
    def silence(self) -> str | None:
        """After `play`: a line for the user if there was nothing in it to hear."""

    @property
    def files(self) -> list[Path]:
        """`path`, and any file that goes with it unasked. No output may replace one."""
        return [self.path]

    @property
    def duration_s(self) -> float:
        return (self.frames or 0) / self.rate_hz


def clock_time(seconds: float) -> str:
    """As a DAW's ruler shows it: 2:03.4."""
    minutes, tenths = divmod(round(seconds * 10), 600)
    return f"{minutes}:{tenths / 10:04.1f}"
