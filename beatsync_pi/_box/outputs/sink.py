"""The way from one output to its DAW."""

from collections.abc import Sequence

from beatsync_pi._box.system.timeline import Timeline
from beatsync_pi._engine.link_target import LinkTarget


class Sink:
    """As it stands it takes everything and leads nowhere. No call blocks or raises."""

    fault: str | None = None  # why nothing gets through, in a few plain words

    def begin(self, timeline: Timeline) -> None:
        """Gives the timeline on which its times lie."""

    def send(self, data: Sequence[int], now_s: float) -> None:
        pass

    def announce(self, target: LinkTarget) -> None:
        """For Link, which is told where the beat will be before it is due."""

    def tend(self, now_s: float) -> None:
        """Upkeep that may take a millisecond. Called a few times a second, between messages."""

    def close(self) -> None:
        pass
