"""The way from one output to its DAW."""

from collections.abc import Sequence


class Link:
    """As it stands it takes everything and leads nowhere. No call blocks or raises."""

    fault: str | None = None  # why nothing gets through, in a few plain words

    def send(self, data: Sequence[int], now_s: float) -> None:
        pass

    def tend(self, now_s: float) -> None:
        """Upkeep that may take a millisecond. Called a few times a second, between messages."""

    def close(self) -> None:
        pass
