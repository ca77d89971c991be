"""MIDI cues as a set list spells them: "program 5", "note 60 channel 2", "cc 20 value 64"."""

import re
from collections.abc import Iterable

from beatsync_pi._engine.core import CueKind, MidiCue, SectionCue
from beatsync_pi._engine.core.chart import LONGEST_SECTION_NAME
from beatsync_pi._engine.errors import UserError

from .values import plain, shown, text

MOST_CUES = 8  # for choosing a song, or for one section
MOST_SECTION_CUES = 100

_WORDS = {
    CueKind.PROGRAM: "program",
    CueKind.NOTE: "note",
    CueKind.CONTROLLER: "cc",
    CueKind.SONG_SELECT: "song",
}
_KINDS = {word: kind for kind, word in _WORDS.items()} | {
    "program_change": CueKind.PROGRAM,
    "pc": CueKind.PROGRAM,
    "controller": CueKind.CONTROLLER,
    "song_select": CueKind.SONG_SELECT,
}
_VALUE_WORDS = {CueKind.NOTE: "velocity", CueKind.CONTROLLER: "value"}
_COUNTED_FROM_1 = (CueKind.PROGRAM, CueKind.SONG_SELECT)
_FULL_VALUE = 127
_CUE = re.compile(
    rf"(?P<kind>{'|'.join(_KINDS)})_?(?P<number>[0-9]{{1,4}})"
    r"(?:,?_(?:(?:value|velocity)_?)?(?P<value>[0-9]{1,4}))?"
    r"(?:,?_(?:on_)?ch(?:annel)?_?(?P<channel>[0-9]{1,4}))?"
)
_NEGATIVE = re.compile(r"\s-[0-9]")  # `plain` would take its sign for a space
_EXAMPLES = '"program 5", "note 60", "cc 20 value 64", "song 3" or "note 60 channel 2"'


def read_cues(value: object) -> tuple[MidiCue, ...]:
    """One cue, or a list of them."""
    written = value if isinstance(value, list) else [value]
    if len(written) > MOST_CUES:
        raise UserError(f"has {len(written)} messages; the limit is {MOST_CUES}")
    return tuple(map(_read_cue, written))


def read_section_cues(value: object) -> tuple[SectionCue, ...]:
    if not isinstance(value, dict):
        raise UserError(f'must be like {{ Chorus = "program 5" }}, not {shown(value)}')
    cues: list[SectionCue] = []
    for written, messages in value.items():
        try:
            if len(section := text(written)) > LONGEST_SECTION_NAME:
                raise UserError(f"has a name over {LONGEST_SECTION_NAME} characters long")
            cues += (SectionCue(section, cue) for cue in read_cues(messages))
        except UserError as error:
            raise UserError(f"for {shown(written)} {error}") from None
    if len(cues) > MOST_SECTION_CUES:
        raise UserError(f"has {len(cues)} messages; the limit is {MOST_SECTION_CUES}")
    return tuple(cues)


def cue_text(cue: MidiCue) -> str:
    words = f"{_WORDS[cue.kind]} {cue.number + (cue.kind in _COUNTED_FROM_1)}"
    if cue.value != _FULL_VALUE:
        words += f" {_VALUE_WORDS[cue.kind]} {cue.value}"
    return words if cue.channel is None else f"{words} channel {cue.channel + 1}"


def section_cue_texts(cues: Iterable[SectionCue]) -> dict[str, list[str]]:
    texts: dict[str, list[str]] = {}
    for section, cue in cues:
        texts.setdefault(section, []).append(cue_text(cue))
    return texts


def _read_cue(value: object) -> MidiCue:
    if not (
        isinstance(value, str)
        and not _NEGATIVE.search(value)
        and (written := _CUE.fullmatch(plain(value)))
    ):
        raise UserError(f"must be like {_EXAMPLES}, not {shown(value)}")

    def within(part: str, what: str, lowest: int, highest: int) -> int:
        if not lowest <= (number := int(written[part])) <= highest:
            raise UserError(f"needs a {what} from {lowest} to {highest}, not {shown(value)}")
        return number

    kind = _KINDS[written["kind"]]
    first = int(kind in _COUNTED_FROM_1)
    cue = MidiCue(kind, within("number", f"{_WORDS[kind]} number", first, 127 + first) - first)
    if written["value"]:
        if kind not in _VALUE_WORDS:
            raise UserError(f"takes a value only with a note or a cc, not {shown(value)}")
        lowest = int(kind is CueKind.NOTE)  # a velocity of 0 would end the note
        cue = cue._replace(value=within("value", _VALUE_WORDS[kind], lowest, 127))
    if written["channel"]:
        if kind is CueKind.SONG_SELECT:
            raise UserError(f"cannot be {shown(value)}, because Song Select has no channel")
        cue = cue._replace(channel=within("channel", "channel", 1, 16) - 1)
    return cue
