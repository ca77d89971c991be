"""One line of a typed chart, such as "bridge, 8 bars, 6/8, rit to 60, hold"."""

import re
from dataclasses import dataclass, field

from beatsync_pi._engine.core import Signature
from beatsync_pi._engine.errors import UserError

from .markers import is_first_downbeat, is_hold, tidy_name

LAST_BEAT = 0

_NUMBER = r"\d{1,4}(?:\.\d{1,6}|,\d(?!\d))?"
_BARS = r"(?P<bars>\d{1,5})\s*-?\s*(?:bars?|measures?)"
_TERMS = re.compile(
    rf"""(?:{_BARS}
    | (?:(?:of|in)\s+)? (?P<notes>\d{{1,2}})\s*/\s*(?P<note_value>\d{{1,2}})
    | (?P<ramp>rit(?:ard(?:ando)?)?|rall(?:entando)?|accel(?:erando)?)\.?
      (?:\s*(?:to\s*)?(?P<ramp_bpm>{_NUMBER})(?!\d|\s*(?:/|bar|measure))(?:\s*bpm)?)?
    | (?:at\s+|@\s*)? (?P<bpm>{_NUMBER})\s*bpm
    | (?:at|@|tempo|bpm|♩)\s*=?\s* (?P<bpm_after>{_NUMBER})
    | (?P<hold>hold|fermata) (?:\s+(?:on\s+)?beat\s+|\s+on\s+)? (?P<beat>(?<=\s)\d{{1,2}})?
    | [x\u00d7]\s*(?P<times>\d{{1,3}}) | (?P<times_before>\d{{1,3}})\s*(?:[x\u00d7]|times)
    | (?P<bare>\d{{1,5}}(?:\.\d{{1,6}})?) (?=\s*(?:$|[,;|)"]|[x\u00d7])|\t)
    )(?![^\W_x])""",
    re.IGNORECASE | re.VERBOSE,
)
_BETWEEN_TERMS = re.compile(r"""(?:[\s,;:|()"\u2013\u2014-]|\.(?!\d)|and\b)*""")
_TOTAL = re.compile(r"totals?\W*\d", re.IGNORECASE)
_BULLET = re.compile(r"^(?:[-*•]|\d{1,3}[.)])\s+")
_QUOTED = re.compile(r'"((?:[^"]|"")*)"(?!\w)|“([^”]*)”')
_COLUMN_END = re.compile(r"[,;|\t]|$")
# A number after a plain space may be part of the name, as in "Verse 2".
_NAME_END = re.compile(rf"[:(]|\s[\u2013\u2014-]|\s(?={_BARS})|[,;|\t]|$", re.IGNORECASE)
_BARS_FIRST = re.compile(rf"({_BARS})\s+(?:of\s+)?([^\W\d][^,;|\t]*)(.*)", re.IGNORECASE)


@dataclass
class ChartLine:
    """Tempos are as people count them: dotted quarter notes in 6/8."""

    name: str = ""  # with none, the section goes on
    bars: int | None = None
    signature: Signature | None = None
    bpm: float | None = None
    slows: bool | None = None  # None if the tempo is steady
    ramp_bpm: float | None = None
    held_beats: list[int] = field(default_factory=list)  # in its last bar, from 1
    times: int | None = None


def read_line(text: str) -> ChartLine:
    """Raises UserError, with a cause that does not name the line."""
    if _TOTAL.match(text):
        raise UserError("leave out the total, which would be played as a section")
    if re.search("[;\t]", text):  # columns from a spreadsheet that writes decimal commas
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    error = None
    for name, terms in _readings(_BULLET.sub("", text.strip(" "))):
        try:
            line = _read_terms(terms)
        except UserError as cause:
            error = cause
            continue
        line.name = tidy_name(name)
        if is_hold(line.name) or is_first_downbeat(line.name):
            raise UserError(f'a section cannot be called "{line.name}"')
        if line.name and line.bars is None:
            raise UserError(f'say how long it is, as in "{line.name}, 8 bars", or put # before it')
        return line
    assert error
    raise error


def _readings(text: str) -> list[tuple[str, str]]:
    """The ways to part a name from its terms, the likeliest first."""
    if quoted := _QUOTED.match(text):
        return [((quoted[1] or quoted[2] or "").replace('""', '"'), text[quoted.end() :])]
    column = _COLUMN_END.split(text)[0]
    readings = [] if column.strip().isdecimal() else [("", text)]
    if counted := _BARS_FIRST.fullmatch(text):
        readings.append((counted[3], f"{counted[1]},{counted[4]}"))
    ends = [end.start() for end in _NAME_END.finditer(text) if end.start() <= len(column)]
    # Once its length has been given, the rest cannot be a name.
    counted_at = re.search(rf"\s{_BARS}\b", column, re.IGNORECASE)
    ends = [end for end in ends if not counted_at or end <= counted_at.start()]
    return readings + [(text[:end], text[end:]) for end in ends]


def _read_terms(text: str) -> ChartLine:
    line = ChartLine()
    while text := _BETWEEN_TERMS.sub("", text, count=1):
        if not (term := _TERMS.match(text)):
            unknown = tidy_name(_COLUMN_END.split(text)[0])
            raise UserError(f'"{unknown}" is not a number of bars, a meter, a tempo, rit or hold')
        _take_term(line, term)
        text = text[term.end() :]
    return line


def _take_term(line: ChartLine, term: re.Match[str]) -> None:
    bare = term["bare"] or ""
    is_length = bare.isdecimal() and line.bars is None
    if term["bars"] or is_length:
        _only_once(line.bars, "lengths; give each section a line of its own")
        line.bars = int(term["bars"] or bare)
    elif term["notes"]:
        _only_once(line.signature, "meters; give the odd bar a line of its own")
        line.signature = Signature(int(term["notes"]), int(term["note_value"]))
    elif term["ramp"]:
        _only_once(line.slows, "gradual changes of tempo")
        line.slows = not term["ramp"].lower().startswith("accel")
        line.ramp_bpm = _number(term["ramp_bpm"]) if term["ramp_bpm"] else None
    elif term["hold"]:
        line.held_beats.append(int(term["beat"] or LAST_BEAT))
    elif times := term["times"] or term["times_before"]:
        _only_once(line.times, "repeats")
        line.times = int(times)
    else:
        _only_once(line.bpm, 'tempos; for a gradual change, write "rit to 90"')
        line.bpm = _number(term["bpm"] or term["bpm_after"] or bare)


def _only_once(earlier: object, what: str) -> None:
    if earlier is not None:
        raise UserError(f"it has two {what}")


def _number(text: str) -> float:
    return float(text.replace(",", "."))
