"""Fetches songs' pieces from the panel in the gaps between messages, and keeps what they make."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

from beatsync_pi._box.protocol import SetSong
from beatsync_pi._box.protocol.song_pieces import (
    Assembly,
    Knowledge,
    Outline,
    PieceWanted,
    SongPiece,
)
from beatsync_pi._engine.core import Song
from beatsync_pi._engine.errors import UserError

_ASK_AGAIN_S = 0.25
_CLEAR_TO_ASK_S = 0.003  # the answer takes about a millisecond to come
_CLEAR_TO_BUILD_S = 0.008
_LONGEST_WAIT_S = 0.2  # several outputs at a fast tempo may leave no such gap

_GIVEN_WHOLE = Outline(0, 0, None, None, False)


class SongShelf:
    def __init__(self, ask: Callable[[PieceWanted], None]) -> None:
        self._ask = ask
        self._kept: dict[Outline | None, Knowledge] = {None: Knowledge()}
        self._missing: list[Outline] = []
        self._assembly: Assembly | None = None
        self._asked_s = -math.inf  # for a piece that has not come yet
        self._worked_s = 0.0

    @property
    def is_fetching(self) -> bool:
        return bool(self._missing)

    def bare(self, request: SetSong) -> SetSong:
        """A song from the command line comes whole. Nobody has its pieces, so it stays."""
        if not any(knowledge := Knowledge.of(request.song)):
            return request
        self._kept[_GIVEN_WHOLE] = knowledge
        return replace(request, song=Knowledge().put_in(request.song), outline=_GIVEN_WHOLE)

    def whole(self, request: SetSong) -> Song | None:
        """None until it has been fetched."""
        knowledge = self._kept.get(request.outline)
        return None if knowledge is None else knowledge.put_in(request.song)

    def stock(self, requests: Iterable[SetSong | None]) -> None:
        """Keeps only these, and fetches those that are missing, in this order."""
        wanted = dict.fromkeys(each.outline for each in requests if each and each.outline)
        for outline in self._kept.keys() - {None, _GIVEN_WHOLE, *wanted}:
            del self._kept[outline]
        self._missing = [outline for outline in wanted if outline not in self._kept]
        if self._assembly and [self._assembly.outline] != self._missing[:1]:
            self._assembly, self._asked_s = None, -math.inf

    def take(self, piece: SongPiece) -> None:
        if self._assembly and self._assembly.add(piece):
            self._asked_s = -math.inf

    def fetch_on(self, now_s: float, clear_s: float) -> None:
        """One small step, while `is_fetching`. No message is due for `clear_s`."""
        assembly = self._assembly = self._assembly or Assembly(self._missing[0])
        wanted = assembly.wanted
        is_clear = clear_s > (_CLEAR_TO_ASK_S if wanted else _CLEAR_TO_BUILD_S)
        if not (is_clear or now_s > self._worked_s + _LONGEST_WAIT_S):
            return
        self._worked_s = now_s
        if wanted is None:
            self._build_on(assembly)
        elif now_s > self._asked_s + _ASK_AGAIN_S:
            self._asked_s = now_s
            self._ask(wanted)

    def _build_on(self, assembly: Assembly) -> None:
        try:
            knowledge = assembly.build_on()
        except UserError:  # the song plays without it, as it would with a damaged file
            knowledge = Knowledge()
        if knowledge is not None:
            self._kept[self._missing.pop(0)] = knowledge
            self._assembly = None
