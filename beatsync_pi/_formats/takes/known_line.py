"""A take's second line, if its song has a chart, was learnt or has section cues.

It can be long, so it is apart from the first, which is all that listing and pruning read.
"""

import json
from dataclasses import replace
from typing import Any, BinaryIO

from beatsync_pi._engine.core import Core, CueKind, MidiCue, SectionCue, Song
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.charts.fields import chart_fields, chart_of, learnt_fields, learnt_of

from .rows import MISTAKES, checked

_LONGEST_BYTES = 2_000_000
_ANY_RATE_HZ = 48_000


def known_line(song: Song) -> bytes:
    fields = {
        "chart": chart_fields(song.chart) if song.chart else None,
        "learnt": learnt_fields(song.learnt) if song.learnt else None,
        "section_cues": [[section, *cue] for section, cue in song.section_cues],
    }
    return json.dumps(fields, separators=(",", ":")).encode() + b"\n"


def read_known(file: BinaryIO, song: Song) -> Song | None:
    """The song with what the next line holds, or None if that is damaged."""
    try:
        fields = json.loads(file.readline(_LONGEST_BYTES))
        song = replace(
            song,
            chart=None if fields["chart"] is None else chart_of(fields["chart"]),
            learnt=None if fields["learnt"] is None else learnt_of(fields["learnt"]),
            section_cues=tuple(_cue_of(*each) for each in fields["section_cues"]),
        )
        Core(song, _ANY_RATE_HZ, 1)  # which refuses parts that do not go together
    except (*MISTAKES, UserError):
        return None
    return song


def _cue_of(section: Any, kind: Any, number: Any, value: Any, channel: Any) -> SectionCue:
    cue = MidiCue(
        CueKind(kind),
        _below(128, number),
        _below(128, value),
        None if channel is None else _below(16, channel),
    )
    return SectionCue(checked(str, section), cue)


def _below(limit: int, value: Any) -> int:
    if checked(int, value) not in range(limit):
        raise ValueError("not a MIDI number")
    return int(value)
