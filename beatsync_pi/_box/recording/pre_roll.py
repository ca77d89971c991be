"""The wait before a song. It stays in memory, so a box left armed writes nothing to its card.

A take opens with the last seconds of the wait. Its decisions may rest on earlier strokes, so those
are kept too, back to the core's latest origin before that.
"""

from collections import deque
from dataclasses import replace

from beatsync_pi._engine.core import Command
from beatsync_pi._formats.takes.header import Header
from beatsync_pi._formats.takes.rows import Row

from .batch import AudioChunk

KEPT_S = 20  # a listening start takes up to about 15
LONGEST_WAIT_S = 3600  # with never a pause for an origin
MOST_INPUTS = 50_000  # the detection functions alone bring up to 30,000 in the longest wait

_FEWEST_TRIES = 2


class PreRoll:
    def __init__(self, header: Header) -> None:
        self._headers = deque([header])
        self._rate_hz = header.rate_hz
        self._frame = self._zero_frame = header.zero_frame
        self._inputs: deque[tuple[int, Row]] = deque()
        self._others: deque[tuple[int, Row | AudioChunk]] = deque()

    def add(self, item: Header | AudioChunk | Row) -> None:
        if isinstance(item, Header):
            self._headers.append(item)
        elif item[0] in ("stroke", "press", "detection"):
            self._inputs.append((int(item[1]), item))
        elif item[0] == "hole":
            self._inputs.append((self._frame, item))
        else:
            self._others.append((self._frame, item))

    def move_on(self, frame: int) -> None:
        self._frame = frame
        self._zero_frame = max(self._zero_frame, frame - KEPT_S * self._rate_hz)
        while len(self._others) > 1 and self._others[1][0] < self._zero_frame:
            self._others.popleft()
        while len(self._headers) > 1 and self._headers[1].origin.frame <= self._zero_frame:
            self._headers.popleft()
        waited_s = (frame - self._headers[0].origin.frame) / self._rate_hz
        if waited_s > LONGEST_WAIT_S or len(self._inputs) > MOST_INPUTS:
            self._give_up_origin()
        while self._inputs and self._inputs[0][0] < self._headers[0].origin.frame:
            self._inputs.popleft()

    @property
    def was_tried(self) -> bool:
        """Whether anything was played that might have been meant to start a song."""
        rows = [row for frame, row in self._inputs if frame >= self._zero_frame]
        return sum(row[0] == "stroke" or row[2] == Command.TAP for row in rows) >= _FEWEST_TRIES

    def opening(self) -> tuple[Header, list[Row | AudioChunk]]:
        header = self._headers[0]
        date_s = header.date_s + (self._zero_frame - header.zero_frame) / self._rate_hz
        items = [item for _, item in (*self._inputs, *self._others)]
        return replace(header, zero_frame=self._zero_frame, date_s=date_s), items

    def _give_up_origin(self) -> None:
        header, seconds = self._headers[0], self._zero_frame / self._rate_hz
        self._headers[0] = replace(header, origin=header.origin._replace(frame=self._zero_frame))
        recent = [each for each in self._inputs if each[0] >= self._zero_frame]
        hole = (self._zero_frame, ("hole", seconds, seconds))
        self._inputs = deque([hole, *recent[-MOST_INPUTS // 2 :]])
