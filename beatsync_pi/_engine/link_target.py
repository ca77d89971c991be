"""What the engine tells Link. It stands alone so that Link's process need not load the engine."""

from typing import NamedTuple


class LinkTarget(NamedTuple):
    """All that a Link session should be at one moment. Its beats are quarter notes."""

    seconds: float
    bpm: float
    quarters: float = 0.0  # since the song's first downbeat
    bar_quarters: float = 0.0  # 0 between songs, when only the tempo counts
    start_quarters: float = 0.0  # the downbeat on which the peers start

    @property
    def in_song(self) -> bool:
        return self.bar_quarters > 0

    def quarters_at(self, seconds: float) -> float:
        return self.quarters + (seconds - self.seconds) * self.bpm / 60
