"""Beat times that a user marked, as text or as the notes of a MIDI file."""

import math
import re
import unicodedata
from itertools import dropwhile, pairwise
from pathlib import Path
from statistics import median
from typing import NamedTuple

from beatsync_pi._engine.errors import UserError

from .inputs import Kind, kind_of, read_whole
from .marker_table import titled_times
from .marker_times import is_comment, no_time_error, parse_seconds, unconvertible
from .midi.midi_file import MidiFile
from .text import decode_text

MAX_MB = 4
MIN_BEATS = 4

_SAME_BEAT_S = 0.05  # marks closer than this are one beat: a chord, or a beat and its bar line
_SHORTEST_BEAT_S, _LONGEST_BEAT_S = 0.15, 3.0
_MAX_COLUMNS = 8

_NO_CONTENT = re.compile(r"""[\s,;|"']*""")
_STARTS_WITH_NUMBER = re.compile(r"""[\s,;|"']*[-+]?[.,]?[0-9][-+0-9.:eE]*s?([\s,;|"']|$)""")
_LATER_CELL_IS_NUMBER = re.compile(r"""[\t,;]"?[0-9][0-9.]*"?([\t,;]|$)""")
_LATER_CELL_IS_TIME = re.compile(r"""[\s,;|]"?[0-9]+[.,:][0-9]""")
_POINTS_BETWEEN_COMMAS = re.compile(r"""[^\t;]*?([0-9]\.[0-9]+["']?\s*,|,\s*["']?[0-9]+\.[0-9])""")
_FIELD = re.compile(r"""^(?=[\t,;])|"[^"]*"|[^\s,;|"']+""")
_FIELD_WITH_DECIMAL_COMMA = re.compile(rf"[-+]?[0-9:]+,[0-9]+(?:[eE][-+]?[0-9]+)?|{_FIELD.pattern}")
_LEADING_LABEL = re.compile(r"^[^\W\d][^\t,;.:]*(?=[\t,;])")
_WHOLE_COMMA_DIGIT = re.compile(r"[0-9]+,[0-9]")


class _Row(NamedTuple):
    number: int
    text: str


def read_annotations(path: Path) -> list[float]:
    """The beats in seconds, in order."""
    kind = kind_of(path)
    if kind is Kind.AUDIO:
        raise UserError(f"{path} is audio; annotations are text or MIDI, named after the recording")
    beats_s = _distinct(_midi_times(path) if kind is Kind.MIDI else _text_times(path))
    if len(beats_s) < MIN_BEATS:
        raise UserError(
            f"{path} has too few beat times: {len(beats_s)}, and {MIN_BEATS} are needed"
        )
    if not _spaced_like_beats(beats_s):
        raise UserError(
            f"{path} has marks {_usual_interval_s(beats_s):g} s apart; "
            "it should have one on each beat, timed in seconds"
        )
    return beats_s


def _midi_times(path: Path) -> list[float]:
    file = MidiFile(path)
    if file.truncated:
        raise UserError(f"{path} is truncated or damaged")
    return [note.seconds for note in file.notes()]


def _text_times(path: Path) -> list[float]:
    text = _decode(path)
    if (titled_s := titled_times(path, text)) is not None:
        return titled_s
    rows = _data_rows(text)
    if not rows:
        raise UserError(f"{path} has no line that begins with a time in seconds")
    if all(_WHOLE_COMMA_DIGIT.fullmatch(row.text) for row in rows):
        raise UserError(
            f"{path}, line {rows[0].number}: {rows[0].text!r} could be one number or two; "
            "write times with a decimal point"
        )
    commas_separate = any(_POINTS_BETWEEN_COMMAS.match(row.text) for row in rows)
    field = _FIELD if commas_separate else _FIELD_WITH_DECIMAL_COMMA
    table = [
        [parse_seconds(each) for each in field.findall(_unlabelled(row.text))[:_MAX_COLUMNS]]
        for row in rows
    ]
    column = _time_column(table)
    if column is None and unconvertible(rows[0].text):
        raise no_time_error(path, *rows[0])
    column = column or 0
    times_s = []
    for row, values in zip(rows, table, strict=True):
        if column >= len(values) or not 0 <= values[column] < math.inf:
            raise no_time_error(path, *row)
        times_s.append(values[column])
    return times_s


def _decode(path: Path) -> str:
    """Only digits matter, so a label in an unknown code page does no harm."""
    text = decode_text(read_whole(path, MAX_MB, "annotations")).text.rstrip("\0\x1a")
    if "\0" in text:
        raise UserError(f"{path} is neither text nor a MIDI file")
    return unicodedata.normalize("NFKC", text)  # full-width digits, no-break spaces


def _data_rows(text: str) -> list[_Row]:
    """Without comments, empty rows, or the titles and header above the first number."""
    lines = text.split("\n")
    rows = (_Row(number, line.rstrip().lstrip(" ")) for number, line in enumerate(lines, 1))
    filled = [row for row in rows if not (is_comment(row.text) or _NO_CONTENT.fullmatch(row.text))]
    first = next((at for at, row in enumerate(filled) if _STARTS_WITH_NUMBER.match(row.text)), None)
    if first is None:  # labels come first
        return list(dropwhile(lambda row: not _LATER_CELL_IS_TIME.search(row.text), filled))
    while first and _LATER_CELL_IS_NUMBER.search(filled[first - 1].text):
        first -= 1  # not a header, but a row with a bad time
    return filled[first:]


def _unlabelled(line: str) -> str:
    """A label in the first cell may have any number of words, so it is made one."""
    return _LEADING_LABEL.sub("label", line)


def _time_column(table: list[list[float]]) -> int | None:
    """The first that times the beats, and does not only number or label them."""
    for column in range(len(table[0])):
        values = [row[column] for row in table if column < len(row) and math.isfinite(row[column])]
        if any(value % 1 for value in values) and _spaced_like_beats(_distinct(values)):
            return column
    return None


def _distinct(times_s: list[float]) -> list[float]:
    beats_s: list[float] = []
    for seconds in sorted(times_s):
        if not beats_s or seconds - beats_s[-1] >= _SAME_BEAT_S:
            beats_s.append(seconds)
    return beats_s


def _usual_interval_s(beats_s: list[float]) -> float:
    return median(later - earlier for earlier, later in pairwise(beats_s))


def _spaced_like_beats(beats_s: list[float]) -> bool:
    return len(beats_s) > 1 and _SHORTEST_BEAT_S <= _usual_interval_s(beats_s) <= _LONGEST_BEAT_S
