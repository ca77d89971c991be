"""A song's chart, what was learnt of it and its section cues, on their way to the engine.

They may be fifty times longer than a line, and the engine has only the gaps between ticks in which
to take them in. So a song travels bare, with an outline, and the engine asks for the rest a piece
at a time. A press never waits behind more than one piece.
"""

import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from beatsync_pi._engine.core import (
    Chart,
    Learnt,
    Meter,
    Section,
    SectionCue,
    Signature,
    Song,
    WrittenTempo,
)

_LONGEST_TAKE_NAME = 255  # as a file's is

# Few enough to fit in a line however they are spelt, and to be decoded in a small part of a gap.
_MOST_IN_A_PIECE = {
    "bars": 32,
    "tempos": 32,
    "sections": 12,
    "after_holds": 200,
    "takes": 2,
    "bpms": 200,
    "habits": 200,
    "trusts": 200,
    "chances": 5000,
    "section_cues": 12,
}
_CHART_LISTS = ("bars", "tempos", "sections", "after_holds")
_LEARNT_LISTS = ("takes", "bpms", "habits", "trusts", "chances")


@dataclass(frozen=True)
class Outline:
    """Tells one song's pieces from another's, and holds all that is not in a list."""

    checksum: int
    pieces: int
    chart_ends: bool | None  # None with no chart
    learnt_meter: Meter | None  # None if nothing was learnt
    learnt_chart_ends: bool


@dataclass(frozen=True)
class PieceWanted:
    checksum: int
    number: int


@dataclass(frozen=True)
class SongPiece:
    """The next stretch of one list."""

    checksum: int
    number: int
    is_learnt: bool = False
    bars: tuple[Signature, ...] = ()
    tempos: tuple[WrittenTempo, ...] = ()
    sections: tuple[Section, ...] = ()
    after_holds: tuple[int, ...] = ()
    takes: tuple[str, ...] = ()
    bpms: tuple[float, ...] = ()
    habits: tuple[float, ...] = ()
    trusts: tuple[float, ...] = ()
    chances: bytes = b""
    section_cues: tuple[SectionCue, ...] = ()


class Knowledge(NamedTuple):
    """The fields of a `Song` that travel in pieces."""

    chart: Chart | None = None
    learnt: Learnt | None = None
    section_cues: tuple[SectionCue, ...] = ()

    @classmethod
    def of(cls, song: Song) -> "Knowledge":
        return cls(song.chart, song.learnt, song.section_cues)

    def put_in(self, song: Song) -> Song:
        return replace(song, chart=self.chart, learnt=self.learnt, section_cues=self.section_cues)


def cut_up(knowledge: Knowledge) -> tuple[Outline | None, list[SongPiece]]:
    if not any(knowledge):
        return None, []
    chart, learnt, _ = knowledge
    checksum = zlib.crc32(repr(knowledge).encode())
    pieces: list[SongPiece] = []
    for is_learnt, name, values in _lists(knowledge):
        for first in range(0, len(values), most := _MOST_IN_A_PIECE[name]):
            stretch: dict[str, Any] = {name: values[first : first + most]}
            pieces.append(SongPiece(checksum, len(pieces), is_learnt, **stretch))
    return Outline(
        checksum,
        len(pieces),
        chart_ends=chart.ends if chart else None,
        learnt_meter=learnt.meter if learnt else None,
        learnt_chart_ends=bool(learnt and learnt.chart.ends),
    ), pieces


def _lists(knowledge: Knowledge) -> Iterator[tuple[bool, str, Sequence[Any]]]:
    chart, learnt, section_cues = knowledge
    yield False, "section_cues", section_cues
    if chart:
        yield from ((False, name, getattr(chart, name)) for name in _CHART_LISTS)
    if learnt:
        learnt = replace(learnt, takes=tuple(name[:_LONGEST_TAKE_NAME] for name in learnt.takes))
        yield from ((True, name, getattr(learnt.chart, name)) for name in _CHART_LISTS)
        yield from ((True, name, getattr(learnt, name)) for name in _LEARNT_LISTS)


class Assembly:
    """Give it pieces while it wants any, and then call `build_on` until it returns the whole."""

    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        self._pieces = 0
        self._lists: dict[tuple[bool, str], list[Any]] = defaultdict(list)
        self._chances = bytearray()
        self._building = self._build()

    @property
    def wanted(self) -> PieceWanted | None:
        is_short = self._pieces < self.outline.pieces
        return PieceWanted(self.outline.checksum, self._pieces) if is_short else None

    def add(self, piece: SongPiece) -> bool:
        """False for any but the one that is wanted."""
        if PieceWanted(piece.checksum, piece.number) != self.wanted:
            return False
        self._pieces += 1
        self._chances += piece.chances
        for name in _MOST_IN_A_PIECE.keys() - {"chances"}:
            self._lists[piece.is_learnt, name] += getattr(piece, name)
        return True

    def build_on(self) -> Knowledge | None:
        """One chart or learnt song in each call, since each checks itself. May raise UserError."""
        return next(self._building)

    def _build(self) -> Iterator[Knowledge | None]:
        outline, chart, learnt = self.outline, None, None
        if outline.chart_ends is not None:
            chart = Chart(**self._tuples(False, _CHART_LISTS), ends=outline.chart_ends)
        if outline.learnt_meter:
            yield None
            form = Chart(**self._tuples(True, _CHART_LISTS), ends=outline.learnt_chart_ends)
            yield None
            lists = self._tuples(True, _LEARNT_LISTS)
            lists["chances"] = bytes(self._chances)
            learnt = Learnt(outline.learnt_meter, form, **lists)
        yield Knowledge(chart, learnt, tuple(self._lists[False, "section_cues"]))

    def _tuples(self, is_learnt: bool, names: Sequence[str]) -> dict[str, Any]:
        return {name: tuple(self._lists[is_learnt, name]) for name in names}
