"""Where the drumming comes from: a sound card, an electronic kit or a file."""

from abc import ABC, abstractmethod

from beatsync_pi._box.live_engine import LiveEngine
from beatsync_pi._box.system.timeline import Timeline
from beatsync_pi._formats.midi.drum_notes import DrumNotes, MidiNote


class Source(ABC):
    rate_hz = 48_000
    channels = 2
    is_audio = True
    period_s = 0.0  # audio comes in pieces this long
    card_number = -1  # ALSA's, of a real card that is open
    fault: str | None = None
    finished = False

    def begin(self, timeline: Timeline) -> None:  # noqa: B027
        """The timeline starts now."""

    @abstractmethod
    def feed(self, engine: LiveEngine, now_s: float) -> None:
        """Hands over all that has come by `now_s` on the timeline. Never blocks."""

    def take_note(self) -> MidiNote | None:
        """The oldest note that an electronic kit has sent and that has not been taken."""
        return None

    def set_drum_notes(self, notes: DrumNotes) -> None:  # noqa: B027
        """Only an electronic kit has any."""

    def tend(self, now_s: float) -> None:  # noqa: B027
        """Upkeep that may take a millisecond. Called a few times a second, between messages."""

    def close(self) -> None:  # noqa: B027
        pass
