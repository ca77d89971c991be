"""Gives a core what the live core was given, each thing in the same step."""

from collections import deque
from collections.abc import Iterator

from beatsync_pi._engine.core import Core, Input

from .take import Rejoined, Replied, Take


class Rerun:
    """Frames count from the take's time zero, to which making this brings the core."""

    def __init__(self, take: Take, core: Core, least_lookahead_s: float = 0) -> None:
        self._core, self._zero_frame = core, take.header.zero_frame
        self._entries = deque(sorted(take.journal, key=lambda entry: entry.frame))
        origin = take.header.origin
        lookahead_s = max(origin.lookahead_s, least_lookahead_s)
        core.resume(origin._replace(lookahead_s=lookahead_s), take.zero_s)
        self._rate_hz = take.rate_hz
        self._frame = origin.frame - self._zero_frame
        for frames, _ in self.until(0):
            core.advance(frames)

    def until(self, frame: int) -> Iterator[tuple[int, list[Rejoined | Replied]]]:
        """Yields frames for the caller to let pass, and what the profiles were told before that.

        At most a second at a time, so that ticks do not pile up.
        """
        while self._frame < frame:
            told = []
            while self._entries and self._entries[0].frame - self._zero_frame <= self._frame:
                entry = self._entries.popleft()
                if isinstance(entry, Input):
                    self._core.redo(entry)
                else:
                    told.append(entry)
            next_frame = self._entries[0].frame - self._zero_frame if self._entries else frame
            frames = min(min(next_frame, frame) - self._frame, self._rate_hz)
            self._frame += frames
            yield frames, told
